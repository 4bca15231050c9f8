// CSS colours as numbers, and the colour that lies behind an element.

import { ancestors, make } from './dom';

/** Red, green and blue, from 0 to 255. */
export type Rgb = [red: number, green: number, blue: number];

export interface Colour {
  rgb: Rgb;
  /** From 0, which is transparent, to 1. */
  alpha: number;
}

const CHANNEL_MAX = 255;
/** The share of each channel in brightness, from ITU-R BT.601. */
const LUMA_WEIGHTS = [0.299, 0.587, 0.114];
/** The backgrounds that browsers give a page which has none. */
const LIGHT_PAGE: Rgb = [255, 255, 255];
const DARK_PAGE: Rgb = [18, 18, 18];

/** `text` is a computed colour. */
export function parseColour(text: string): Colour {
  const plain = /^rgba?\((\d+), (\d+), (\d+)(?:, ([\d.]+))?\)$/.exec(text);
  if (plain) {
    const [, red, green, blue, alpha = 1] = plain;
    return { rgb: [Number(red), Number(green), Number(blue)], alpha: Number(alpha) };
  }
  // Other colour spaces are converted by painting with them.
  const context = make('canvas', { width: '1', height: '1' }).getContext('2d');
  if (!context) return { rgb: LIGHT_PAGE, alpha: 0 };
  context.fillStyle = text;
  context.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha = 0] = context.getImageData(0, 0, 1, 1).data;
  return { rgb: [red, green, blue], alpha: alpha / CHANNEL_MAX };
}

/** What is seen where a colour lies over `behind`. */
export function blend(behind: Rgb, { rgb, alpha }: Colour): Rgb {
  const mix = (channel: 0 | 1 | 2): number => Math.round(alpha * rgb[channel] + (1 - alpha) * behind[channel]);
  return [mix(0), mix(1), mix(2)];
}

export function isDark(rgb: Rgb): boolean {
  const luma = LUMA_WEIGHTS.reduce((sum, weight, index) => sum + weight * (rgb[index] ?? 0), 0);
  return luma < CHANNEL_MAX / 2;
}

/** The backgrounds of `element` and its ancestors, as one colour. */
export function backdrop(element: Element): Rgb {
  const layers: Colour[] = [];
  for (const ancestor of ancestors(element)) {
    const { backgroundColor, backgroundImage } = getComputedStyle(ancestor);
    if (backgroundImage !== 'none') break;
    layers.unshift(parseColour(backgroundColor));
  }
  // Neither a picture nor the browser's own background can be read, but the host's text stands out from it.
  const textIsDark = isDark(parseColour(getComputedStyle(element).color).rgb);
  return layers.reduce(blend, textIsDark ? LIGHT_PAGE : DARK_PAGE);
}

/** The CSS for a place among the theme's series colours, counting from 0. */
export const seriesColour = (index: number): string => `var(--series-${index + 1})`;
