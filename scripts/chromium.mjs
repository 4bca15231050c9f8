// @ts-check
// Finds and starts the machine's Chromium, for the tests, the benchmark and wasm-pack.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';

/** @param {string[]} names */
export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on PATH. The Makefile's targets install it.`);
  return found;
}

export const chromiumPath = () => process.env.CHROME || onPath('chromium', 'chromium-browser', 'google-chrome');

/** Whether the browser is Ubuntu's snap, whose driver can start only its own copy of it. */
export const isSnap = () => existsSync('/snap/bin/chromium') && /^\/snap\/|chromium-browser$/.test(chromiumPath());

export const CHROMIUM_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  // Chromium refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** @param {import('puppeteer-core').LaunchOptions} options */
export const launchChromium = (options = {}) =>
  puppeteer.launch({ executablePath: chromiumPath(), args: CHROMIUM_FLAGS, ...options });
