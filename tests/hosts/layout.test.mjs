// Zoomed and vertical pages in three engines, which measure and lay them out differently.

import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { file, serve } from '../../scripts/server.mjs';
import { host } from '../browser/harness.mjs';
import { BROWSERS, until } from './engines.mjs';

const lab = (style) =>
  `<style>body { margin: 0 } ${style}</style>
  <langevin-lab plots="phase" methods="ubu" potential="x^2/2" controls="none" autoplay="false"></langevin-lab>`;
const pages = {
  '/plain': lab('langevin-lab { width: 400px; margin: 20px }'),
  '/zoomed': lab('langevin-lab { width: 400px; margin: 20px } body { zoom: 1.5 }'),
  '/vertical': lab('html { writing-mode: vertical-rl; direction: rtl; overflow: hidden }'),
};
const server = await serve(async (path) =>
  pages[path] ? { body: host(pages[path]), headers: { 'content-type': 'text/html; charset=utf-8' } } : file('.', path),
);
after(server.close);

async function open(page, name) {
  await page.goto(server.url + name);
  await until(page, () => document.querySelector('[state=paused]')?.shadowRoot.querySelector('figure p').textContent);
}

/** The position and velocity that a click starts the chains from. */
async function startAfterClick(page, x, y) {
  await page.mouse.click(x, y);
  await until(page, () => document.querySelector('[x0][v0]') !== null);
  return page.evaluate(() => ['x0', 'v0'].map((key) => Number(document.querySelector('[x0]').getAttribute(key))));
}

for (const [name, launch] of Object.entries(BROWSERS)) {
  test(`${name}: clicks land under zoom, and vertical text leaves the element its size`, async (context) => {
    const browser = await launch();
    context.after(() => browser.close());
    const page = await browser.newPage();
    await open(page, 'plain');
    const plain = await startAfterClick(page, 300, 200);
    await open(page, 'zoomed');
    const zoomed = await startAfterClick(page, 450, 300);
    assert.ok(Math.hypot(zoomed[0] - plain[0], zoomed[1] - plain[1]) < 0.15, `${zoomed} for ${plain}`);

    await open(page, 'vertical');
    const spare = await page.evaluate(() => {
      const element = document.querySelector('langevin-lab');
      const content = element.shadowRoot.querySelector('.lab');
      return [innerWidth - element.offsetWidth, element.offsetHeight - content.offsetHeight];
    });
    assert.deepEqual(spare, [0, 0], 'the element should be as wide as the window, and as tall as its content');
  });
}
