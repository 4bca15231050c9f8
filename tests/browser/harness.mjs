// What the browser tests share: a server for the checkout, a Chromium, and ways to drive the element.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { after, afterEach, before } from 'node:test';
import { launchChromium } from '../../scripts/chromium.mjs';
import { file, serve } from '../../scripts/server.mjs';

const DOWNLOADS = resolve('target/downloads');

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** What the command line prints, given flags as one string or as a list. */
export function commandLine(flags) {
  const args = ['run', '--quiet', '--locked', '--', ...(Array.isArray(flags) ? flags : flags.split(' '))];
  return execFileSync('cargo', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] });
}

/** The command line's result for the settings in a query. */
export function expectedResult(query) {
  const { view = 'error', ...settings } = Object.fromEntries(new URLSearchParams(query));
  const flags = Object.entries(settings).flatMap(([key, value]) => [`--${key}`, value]);
  return JSON.parse(commandLine([view, '--format', 'json', ...flags]));
}

/** A host's page with the script and `body` in it. */
export const host = (body) =>
  `<!doctype html><html lang="en"><title>Host</title><script src="/dist/langevin-lab.js"></script>${body}</html>`;

/** An element in a page or frame, driven as a user or a host's script would. */
export function driver(page) {
  const lab = {
    page,
    run: (action, ...args) => page.$eval('langevin-lab', action, ...args),
    state: (state) => page.waitForSelector(`langevin-lab[state="${state}"]`, { timeout: 60000 }),
    result: () => lab.run((element) => element.result),
    /** It polls, since waiting for a selector misses changes inside a shadow root. */
    async find(selector) {
      const inShadow = (wanted) => document.querySelector('langevin-lab')?.shadowRoot?.querySelector(wanted);
      return (await page.waitForFunction(inShadow, { timeout: 20000, polling: 50 }, selector)).asElement();
    },
    click: async (selector) => (await lab.find(selector)).click(),
    text: () => lab.run((element) => element.shadowRoot.querySelector('.lab').innerText),
    /** Waits until the element's visible text matches. */
    shows: (pattern) =>
      page.waitForFunction(
        (source) =>
          new RegExp(source).test(document.querySelector('langevin-lab').shadowRoot?.querySelector('.lab').innerText),
        { timeout: 30000, polling: 100 },
        pattern.source,
      ),
    async type(name, text) {
      const input = await lab.find(`input[name="${name}"]`);
      await input.evaluate((field) => field.select());
      await input.type(text);
    },
    value: async (name) => (await lab.find(`[name="${name}"]`)).evaluate((field) => field.value),
    /** Clicks a button, and returns the path of the file that the browser then saves. */
    async download(selector) {
      const downloadPath = mkdtempSync(join(DOWNLOADS, 'file-'));
      await (await page.browser().target().createCDPSession()).send('Browser.setDownloadBehavior', {
        behavior: 'allow',
        downloadPath,
      });
      await lab.click(selector);
      for (let tries = 0; tries < 400; tries++, await pause(50)) {
        const name = readdirSync(downloadPath).find((name) => /^langevin-lab.*\.(?!crdownload)\w+$/.test(name));
        if (name) return join(downloadPath, name);
      }
      throw new Error(`${selector} saved no file`);
    },
    /** How many of each canvas's pixels are in colour, which axes and text are not. */
    colouredPixels: () =>
      lab.run((element) =>
        [...element.shadowRoot.querySelectorAll('figure canvas')].map((canvas) => {
          const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
          let count = 0;
          for (let at = 0; at < data.length; at += 4) if (Math.abs(data[at] - data[at + 2]) > 50) count++;
          return count;
        }),
      ),
  };
  return lab;
}

/**
 * Sets up the hooks of a test file. `pages` maps extra paths to HTML, or to a body with headers.
 * Any uncaught error, or any request that leaves the server, fails the test that caused it.
 */
export function harness(pages = {}) {
  const site = { faults: [] };
  const opened = [];
  let server;
  before(async () => {
    rmSync(DOWNLOADS, { recursive: true, force: true });
    mkdirSync(DOWNLOADS);
    server = await serve(async (path) => {
      const made = pages[path];
      if (made === undefined) return file('.', path.replace(/^\/course\/week-3/, '/dist'));
      return { body: made.body ?? made, headers: { 'content-type': 'text/html; charset=utf-8', ...made.headers } };
    });
    site.url = server.url;
    site.browser = await launchChromium();
  });
  afterEach(async () => {
    for (const page of opened.splice(0)) await page.close();
    assert.deepEqual(site.faults.splice(0), []);
  });
  after(async () => {
    await site.browser?.close();
    server?.close();
  });
  site.open = async (address, prepare) => {
    const page = await site.browser.newPage();
    opened.push(page);
    page.on('pageerror', (error) => site.faults.push(error.message));
    page.on('request', (request) => {
      if (!/^(blob|data|file):/.test(request.url()) && !request.url().startsWith(site.url))
        site.faults.push(request.url());
    });
    await page.setViewport({ width: 1200, height: 1300 });
    await prepare?.(page);
    await page.goto(new URL(address, site.url).href);
    return driver(page);
  };
  return site;
}
