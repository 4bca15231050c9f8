// The manual's recipe for a notebook, run in the real JupyterLab.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { driver, harness } from '../browser/harness.mjs';
import { recipe } from '../browser/manual.mjs';

const FOLDER = resolve('target/sites/jupyterlab');
const START_TIMEOUT_MS = 60_000;
/** Without these, JupyterLab asks its makers' sites for news, updates and extensions. */
const OFFLINE = [
  '--LabApp.news_url=None',
  '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',
  '--LabApp.extension_manager=readonly',
];

const site = harness();

function writeNotebook(source) {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  cpSync('dist/langevin-lab.js', join(FOLDER, 'langevin-lab.js'));
  const cell = { cell_type: 'code', id: 'recipe', source, metadata: {}, outputs: [], execution_count: null };
  const metadata = { kernelspec: { name: 'python3', display_name: 'Python 3' } };
  writeFileSync(
    join(FOLDER, 'week.ipynb'),
    JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata, cells: [cell] }),
  );
}

/** Starts JupyterLab on loopback with all its files in the folder, and returns the notebook's address. */
async function startJupyterLab(context) {
  const token = randomUUID();
  const flags = ['--no-browser', '--allow-root', '--ip=127.0.0.1', `--IdentityProvider.token=${token}`, ...OFFLINE];
  const homes = ['JUPYTER_CONFIG_DIR', 'JUPYTER_DATA_DIR', 'IPYTHONDIR'].map((name) => [
    name,
    join(FOLDER, `.${name}`),
  ]);
  const server = spawn('jupyter-lab', flags, {
    cwd: FOLDER,
    env: { ...process.env, ...Object.fromEntries(homes) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const closed = once(server, 'close');
  context.after(() => server.kill() && closed);
  const log = [];
  for await (const line of createInterface(server.stderr)) {
    log.push(line);
    const origin = line.match(/http:\/\/127\.0\.0\.1:\d+/)?.[0];
    if (!origin) continue;
    server.stderr.resume();
    return `${origin}/lab/tree/week.ipynb?token=${token}`;
  }
  throw new Error(`JupyterLab did not start:\n${log.join('\n')}`);
}

test('a notebook shows the lab, and typing in it sets off no shortcut', async (context) => {
  writeNotebook(recipe('A Jupyter notebook')[0]);
  const address = await startJupyterLab(context);
  const page = await site.browser.newPage();
  page.setDefaultTimeout(START_TIMEOUT_MS);
  await page.setViewport({ width: 1200, height: 1300 });
  await page.goto(address);
  await page.waitForFunction(() =>
    /ipykernel\) \| Idle/.test(document.querySelector('#jp-main-statusbar')?.textContent),
  );
  await page.waitForSelector('#jupyterlab-splash', { hidden: true });
  await page.click('.jp-CodeCell .cm-content');
  await page.keyboard.down('Control');
  await page.keyboard.press('Enter');
  await page.keyboard.up('Control');

  const lab = driver(await (await page.waitForSelector('.jp-OutputArea iframe')).contentFrame());
  await lab.state('running');
  await lab.shows(/wrong place is/);
  assert.ok((await lab.colouredPixels()).every((count) => count > 300));
  assert.equal((await lab.result()).settings.step, '0.25');

  // In a notebook, a and b add a cell and x cuts one.
  await lab.type('potential', 'abs(x)^3');
  await lab.page.waitForSelector('[potential="abs(x)^3"]');
  assert.equal((await page.$$('.jp-Cell')).length, 1);
  await lab.shows(/wrong place is/);
  await page.screenshot({ path: join(FOLDER, 'notebook.png') });
  await page.close();
});
