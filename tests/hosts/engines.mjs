// The three browser engines, and a way to wait that works in each.

import puppeteer from 'puppeteer-core';
import { launchChromium, onPath } from '../../scripts/chromium.mjs';
import { pause } from '../browser/harness.mjs';
import { launchWebKit } from './webkit.mjs';

export const BROWSERS = {
  Chromium: launchChromium,
  Firefox: () => puppeteer.launch({ browser: 'firefox', executablePath: onPath('firefox-esr', 'firefox') }),
  WebKit: launchWebKit,
};

/** Waits until `action`, run in the page, returns something. */
export async function until(page, action) {
  for (let tries = 0; tries < 600; tries++, await pause(100)) {
    const found = await page.evaluate(action);
    if (found) return found;
  }
  throw new Error(`Never true: ${action}`);
}
