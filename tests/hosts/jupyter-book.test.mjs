// The manual's recipe for Jupyter Book 2, built by the real program.
// Its own theme is a download that no package holds, so a stand-in writes the page's frames, as that theme does.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { driver, harness } from '../browser/harness.mjs';
import { recipe } from '../browser/manual.mjs';

const BOOK = 'target/sites/jupyter-book';
const THEME = {
  'theme/template.yml':
    'jtex: v1\ntitle: Stand-in\nkind: site\nfiles: []\nbuild:\n  install: "true"\n  render: node render.cjs\n',
  'theme/render.cjs': `
    const frames = (node) => (node.type === 'iframe' ? [node] : (node.children ?? []).flatMap(frames));
    const { mdast } = require('../_build/site/content/index.json');
    const html = frames(mdast).map(({ src }) => '<iframe width="750" height="450" src="' + src + '"></iframe>');
    require('node:fs').writeFileSync(process.env.BUILD_DIRECTORY + '/index.html', html.join(''));`,
};

const pages = {};
const site = harness(pages);

test('Jupyter Book 2 publishes the page, and keeps the frame that shows it', async () => {
  const [config, page] = recipe('Jupyter Book 2');
  const files = {
    ...THEME,
    'myst.yml': `version: 1\n${config}site:\n  template: theme\n`,
    'index.md': `# Week\n\n${page}`,
  };
  rmSync(BOOK, { recursive: true, force: true });
  mkdirSync(join(BOOK, 'theme'), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(BOOK, name), text);
  cpSync('dist/langevin-lab.html', join(BOOK, 'langevin-lab.html'));
  execFileSync('jupyter-book', ['build', '--html'], { cwd: BOOK, stdio: 'pipe' });

  for (const name of ['index.html', 'langevin-lab.html'])
    pages[`/${name}`] = readFileSync(join(BOOK, '_build/html', name));
  const book = await site.open('index.html');
  const lab = driver(await (await book.page.$('iframe')).contentFrame());
  await lab.shows(/wrong place is/);
  assert.equal((await lab.result()).settings.step, '0.25');
});
