// Hosts that are written from right to left, or from top to bottom.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { harness, host } from './harness.mjs';

const element = '<langevin-lab plots="position" autoplay="false"></langevin-lab>';
const styled = (style) => host(`<style>html { ${style} } body { margin: 0 }</style>${element}`);
const pages = {
  '/plain': styled(''),
  '/rtl': styled('').replace('lang="en"', 'lang="en" dir="rtl"'),
  '/vertical-rl': styled('writing-mode: vertical-rl'),
  '/vertical-lr': styled('writing-mode: vertical-lr; direction: rtl; text-orientation: upright'),
};
const site = harness(pages);

/** The figure's pixels on screen and as a PNG, and where each control is in the element. */
async function appearance(address) {
  const lab = await site.open(address);
  await lab.find('figcaption p:not(:empty)');
  await lab.click('figure summary');
  const places = await lab.run((element) => {
    const origin = element.getBoundingClientRect();
    return [...element.shadowRoot.querySelectorAll('.main :is(input, i, mi), .bar button, canvas')].map((one) => {
      const { left, top, width } = one.getBoundingClientRect();
      return width && [left - origin.left, top - origin.top, width];
    });
  });
  const drawn = await (await lab.find('canvas')).evaluate((canvas) => canvas.toDataURL());
  return { lab, places, drawn, png: readFileSync(await lab.download('[name=png]')) };
}

test('the element and its exported figures look as they do in a page written from left to right', async () => {
  const plain = await appearance('plain');
  for (const address of ['rtl', 'vertical-rl', 'vertical-lr']) {
    const { places, drawn, png } = await appearance(address);
    assert.deepEqual(places, plain.places, address);
    assert.ok(drawn === plain.drawn, `${address}: the figure`);
    assert.ok(png.equals(plain.png), `${address}: the PNG`);
  }
});

test('an SVG figure that is pasted into such a page keeps its labels in place', async () => {
  const { lab } = await appearance('plain');
  const svg = readFileSync(await lab.download('[name=svg]'), 'utf8');
  const labels = async (style) => {
    pages['/pasted'] = `<div style="${style}">${svg}</div>`;
    const { page } = await site.open('pasted');
    return page.$$eval('text', (all) => all.map((text) => text.getStartPositionOfChar(0).x));
  };
  assert.deepEqual(await labels('direction: rtl; writing-mode: vertical-rl'), await labels(''));
});
