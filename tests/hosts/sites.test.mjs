// The recipes in docs/embedding.md, in sites made by the real MkDocs, Sphinx and reveal.js.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { driver, harness, pause } from '../browser/harness.mjs';
import { recipe } from '../browser/manual.mjs';

const site = harness();

/** Makes a folder with `files` in it, and dist's script at `script`. */
function project(name, script, files) {
  const folder = join('target/sites', name);
  rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  cpSync('dist/langevin-lab.js', join(folder, script, 'langevin-lab.js'));
  return folder;
}

async function assertMoves(lab) {
  await lab.shows(/wrong place is/);
  assert.ok((await lab.colouredPixels()).every((count) => count > 300));
}

test('MkDocs with instant navigation', async () => {
  const [config, page] = recipe('MkDocs');
  const folder = project('mkdocs', 'docs', {
    'mkdocs.yml': `site_name: Course\nsite_url: ${site.url}target/sites/mkdocs/site/\ntheme: {name: material, font: false, features: [navigation.instant]}\n${config}`,
    'docs/index.md': '# Home\n\n[Week 3](week.md)',
    'docs/week.md': `# Week\n\n[Home](index.md)\n\n${page}`,
  });
  execFileSync('mkdocs', ['build', '--quiet'], { cwd: folder });
  const lab = await site.open(`${folder}/site/`);
  await lab.page.waitForNetworkIdle();
  await lab.page.evaluate('window.sameDocument = true');
  for (let visit = 0; visit < 2; visit++) {
    await lab.page.click('article p a');
    await lab.state('running');
    await assertMoves(lab);
    await lab.page.click('article p a');
    await lab.page.waitForSelector('langevin-lab', { hidden: true });
  }
  assert.ok(await lab.page.evaluate('window.sameDocument'), 'the theme should have swapped pages in place');
});

test('Sphinx', async () => {
  const [config, page] = recipe('Sphinx and Jupyter Book 1');
  const folder = project('sphinx', '_static', { 'conf.py': config, 'index.rst': `Week\n====\n\n${page}` });
  execFileSync('sphinx-build', ['--quiet', '.', 'site'], { cwd: folder });
  await assertMoves(await site.open(`${folder}/site/`));
});

test('reveal.js: typing turns no slide, and a slide that has gone stops working', async () => {
  const [slides] = recipe('reveal.js');
  const reveal = '/target/host-modules/reveal.js/dist/reveal';
  const folder = project('reveal', '.', {
    'index.html': `<!doctype html><link rel="stylesheet" href="${reveal}.css"><div class="reveal"><div class="slides">${slides}<section>End</section></div></div>
      <script src="langevin-lab.js"></script><script src="${reveal}.js"></script><script>Reveal.initialize({ transition: 'none' })</script>`,
  });
  cpSync('dist/langevin-lab.html', join(folder, 'langevin-lab.html'));
  const lab = await site.open(`${folder}/`);
  await assertMoves(lab);
  await lab.type('potential', 'x^2 + sin(x)');
  await lab.page.waitForSelector('[potential="x^2 + sin(x)"]');
  assert.equal(await lab.page.evaluate('Reveal.getIndices().h'), 0);

  await lab.page.evaluate('Reveal.next()');
  const framed = driver(await (await lab.page.waitForSelector('iframe[src]')).contentFrame());
  await framed.state('running');
  const before = await lab.result();
  await pause(400);
  assert.deepEqual(await lab.result(), before);
  await lab.page.evaluate('Reveal.next()');
  await framed.page.waitForFunction(() => document.querySelector('[state=paused]'), { polling: 100 });
  await lab.page.evaluate('Reveal.prev()');
  await framed.state('running');
});
