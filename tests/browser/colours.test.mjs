// Figures in the colours that a reader forces, on a host's own paper, and after a change that they could not see.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { harness, host, pause } from './harness.mjs';
import { assertLegible, coloursOf, contrast } from './pixels.mjs';

const pages = {};
const site = harness(pages);
const WHITE = [255, 255, 255];
const BLACK = [0, 0, 0];
const OUR_DARK = [21, 24, 29];

async function emulate(page, features) {
  const client = await page.createCDPSession();
  const list = Object.entries(features).map(([name, value]) => ({ name, value }));
  await client.send('Emulation.setEmulatedMedia', { features: list });
}

/** A finished run in a host's page. */
async function open({ style = '', attributes = '', features = {} }) {
  const element = `<langevin-lab plots="position" time="50" speed="max" ${attributes}></langevin-lab>`;
  pages['/host'] = host(`<style>${style}</style><div id="box">${element}</div><div id="other"></div>`);
  const lab = await site.open('host', (page) => emulate(page, features));
  await lab.state('done');
  return lab;
}

const seen = async (lab, selector) => coloursOf(lab.page, await (await lab.find(selector)).screenshot());

/** Waits until the figure is legible on `paper`. */
async function assertDrawnOn(lab, paper, name) {
  for (let tries = 1; ; tries++, await pause(100)) {
    try {
      return assertLegible(await seen(lab, 'canvas'), paper, name);
    } catch (error) {
      if (tries === 30) throw error;
    }
  }
}

test('forced colours, light or dark, overrule the theme and the host’s colours', async () => {
  for (const [scheme, paper, theme] of [
    ['light', WHITE, 'dark'],
    ['dark', BLACK, 'light'],
  ]) {
    const features = { 'forced-colors': 'active', 'prefers-color-scheme': scheme };
    await assertDrawnOn(await open({ features }), paper, scheme);

    const same = `rgb(${paper.join(', ')})`;
    const style = `#box { --langevin-paper: grey; --langevin-series-1: ${same}; --langevin-series-2: ${same} }`;
    const lab = await open({ style, attributes: `theme="${theme}"` });
    await emulate(lab.page, features);
    await assertDrawnOn(lab, paper, `${scheme}, switched on later`);
    const underline = async (selector) =>
      (await lab.find(selector)).evaluate((tab) => getComputedStyle(tab).borderBottomColor);
    assert.equal(await underline('.tabs [aria-pressed=false]'), same);
    assert.notEqual(await underline('.tabs [aria-pressed=true]'), same);
  }
});

test('translucent paper shows the host’s page, with ink that suits it', async () => {
  for (const [paperColour, page, scheme, paper] of [
    ['transparent', '', 'dark', WHITE],
    ['transparent', 'background: #002b36', 'light', [0, 43, 54]],
    ['transparent', 'color-scheme: dark', 'light', [18, 18, 18]],
    ['transparent', 'background: linear-gradient(#202040, #202040); color: white', 'light', [32, 32, 64]],
    ['rgb(0 0 0 / 10%)', 'background: ivory', 'light', [229, 229, 216]],
    ['color(srgb 1 1 1 / 0.1)', 'background: black', 'light', [26, 26, 26]],
  ]) {
    const style = `html { --langevin-paper: ${paperColour}; ${page} }`;
    const lab = await open({ style, features: { 'prefers-color-scheme': scheme } });
    await assertDrawnOn(lab, paper, style);
    const { color, backgroundColor } = await (await lab.find('[name=play]')).evaluate((button) => {
      const { color, backgroundColor } = getComputedStyle(button);
      return { color, backgroundColor };
    });
    const channels = (colour) => /^rgb\((\d+), (\d+), (\d+)\)$/.exec(colour).slice(1).map(Number);
    assert.ok(contrast(channels(color), channels(backgroundColor)) > 4.5, `${style}: the Play button`);
  }
});

test('on transparent paper, figures follow the page behind, leave no trace of old frames, and export opaque', async () => {
  const lab = await open({ style: 'html { --langevin-paper: transparent }' });
  await lab.page.evaluate(() => {
    document.body.style.background = '#002b36';
  });
  await assertDrawnOn(lab, [0, 43, 54], 'on screen');
  await lab.click('figure summary');
  assertLegible(await coloursOf(lab.page, readFileSync(await lab.download('[name=png]'))), [0, 43, 54], 'PNG');

  const drawnAfresh = await open({ style: 'html { --langevin-paper: transparent; background: #002b36 }' });
  await assertDrawnOn(drawnAfresh, [0, 43, 54], 'afresh');
  const pixels = async (one) => (await one.find('canvas')).evaluate((canvas) => canvas.toDataURL());
  const expected = await pixels(drawnAfresh);
  await lab.page.bringToFront();
  assert.ok((await pixels(lab)) === expected);
});

test('a change of colours while the element is hidden, or by a move, is drawn when it shows', async () => {
  for (const hiding of ['display: none', 'content-visibility: hidden']) {
    const lab = await open({});
    await assertDrawnOn(lab, WHITE, hiding);
    const restyle = (style) =>
      lab.page.$eval(
        '#box',
        async (box, style) => {
          box.style.cssText = style;
          for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
        },
        style,
      );
    await restyle(hiding);
    await emulate(lab.page, { 'prefers-color-scheme': 'dark' });
    await restyle('');
    await assertDrawnOn(lab, OUR_DARK, hiding);
    await restyle(hiding);
    await restyle(`${hiding}; --langevin-paper: ivory`);
    await restyle('--langevin-paper: ivory');
    await assertDrawnOn(lab, [255, 255, 240], hiding);
  }
  const lab = await open({ style: '#other { --langevin-paper: black }' });
  await assertDrawnOn(lab, WHITE, 'before the move');
  await lab.run((element) => document.querySelector('#other').append(element));
  await assertDrawnOn(lab, BLACK, 'after the move');
});
