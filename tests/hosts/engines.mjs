// The three browser engines, and a way to wait that works in each.

import { mkdtempSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import puppeteer from 'puppeteer-core';
import { launchChromium, onPath } from '../../scripts/chromium.mjs';
import { pause } from '../browser/harness.mjs';
import { launchWebKit } from './webkit.mjs';

/** Its profile is in the checkout, because Ubuntu's snap cannot read the system's temporary folder. */
function launchFirefox() {
  const userDataDir = mkdtempSync(resolve('target/firefox-'));
  process.once('exit', () => rmSync(userDataDir, { recursive: true, force: true }));
  return puppeteer.launch({ browser: 'firefox', executablePath: onPath('firefox-esr', 'firefox'), userDataDir });
}

export const BROWSERS = {
  Chromium: launchChromium,
  Firefox: launchFirefox,
  WebKit: launchWebKit,
};

/** Without a GPU, WebKit shares two cores between painting, compiling and the run, and its times vary tenfold. */
const WAIT_MS = 180_000;
const POLL_MS = 250;

/** Waits until `action`, run in the page, returns something. */
export async function until(page, action) {
  for (let tries = 0; tries < WAIT_MS / POLL_MS; tries++, await pause(POLL_MS)) {
    const found = await page.evaluate(action);
    if (found) return found;
  }
  throw new Error(`Never true: ${action}`);
}
