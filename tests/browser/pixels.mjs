// What a reader sees of a figure, taken from a screenshot, since a canvas may be partly transparent.

import assert from 'node:assert/strict';

/** Runs in the page: counts the pixels of a PNG in base 64 by colour. */
async function countColours(base64) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0))]));
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  const counts = new Map();
  for (let at = 0; at < data.length; at += 4) {
    const colour = `${data[at]},${data[at + 1]},${data[at + 2]}`;
    counts.set(colour, (counts.get(colour) ?? 0) + 1);
  }
  return [...counts].map(([colour, count]) => ({ rgb: colour.split(',').map(Number), count }));
}

/** The colours of a PNG, the commonest first. */
export async function coloursOf(page, png) {
  const colours = await page.evaluate(countColours, Buffer.from(png).toString('base64'));
  return colours.sort((a, b) => b.count - a.count);
}

/** WCAG 2's relative luminance. */
function luminance(rgb) {
  const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const [red, green, blue] = rgb.map((channel) => linear(channel / 255));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** WCAG 2's contrast ratio, which should be 4.5 for text and 3 for lines. */
export function contrast(one, other) {
  const [darker, lighter] = [luminance(one), luminance(other)].sort((a, b) => a - b);
  return (lighter + 0.05) / (darker + 0.05);
}

const isColoured = (rgb) => Math.max(...rgb) - Math.min(...rgb) > 80;

/** Checks that a picture of a figure has about `paper` for its background, with text and curves that stand out. */
export function assertLegible(colours, paper, name) {
  const background = colours[0].rgb;
  const count = (wanted) => colours.filter(({ rgb }) => wanted(rgb)).reduce((sum, { count }) => sum + count, 0);
  assert.ok(
    background.every((channel, index) => Math.abs(channel - paper[index]) <= 2),
    `${name}: the paper is ${background}`,
  );
  assert.ok(count((rgb) => !isColoured(rgb) && contrast(rgb, background) > 4.5) > 200, `${name}: the text`);
  assert.ok(count((rgb) => isColoured(rgb) && contrast(rgb, background) > 3) > 200, `${name}: the curves`);
}
