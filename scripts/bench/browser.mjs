// @ts-check
// The built page, in Chromium.

import { launchChromium } from '../chromium.mjs';
import { brief, perSecond, race, report, wells } from './measure.mjs';
import { plainUbu } from './plain-js.mjs';

const PAGE = new URL('../../dist/langevin-lab.html', import.meta.url).href;

/** @typedef {import('puppeteer-core').Page} Page */

/**
 * Opens the page in a fresh browser, with `prepare` run in it first, and hands it to `use`.
 * @template T
 * @param {string} query
 * @param {string} prepare
 * @param {(page: Page) => Promise<T>} use
 */
async function inPage(query, prepare, use) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.setViewport({ width: 1280, height: 900 });
    // The browser's own start-up is no part of the page's.
    await new Promise((resolve) => setTimeout(resolve, 1500));
    await page.evaluateOnNewDocument(prepare);
    await page.goto(`${PAGE}?${query}`);
    return await use(page);
  } finally {
    await browser.close();
  }
}

/** Opens an idle sweep on so many workers. @type {<T>(count: number, use: (page: Page) => Promise<T>) => Promise<T>} */
const onWorkers = (count, use) =>
  inPage(
    'view=error&time=1&predict=false',
    `Object.defineProperty(navigator, 'hardwareConcurrency', { value: ${count} })`,
    use,
  );

/** @type {(page: Page, query: string) => () => Promise<unknown>} */
const sweep = (page, query) => () =>
  page.evaluate(`new Promise((resolve) => {
    const lab = document.querySelector('langevin-lab');
    lab.query = 'view=error&predict=false&${query}&seed=' + Date.now();
    lab.addEventListener('done', ({ detail }) => detail.settings.time !== '1' && resolve());
  })`);

export async function javascript() {
  const [wasm, plain] = await onWorkers(1, (page) =>
    race(4, sweep(page, 'methods=ubu&step=0.25&time=2e6'), () => page.evaluate(plainUbu, 100, 6e5, 0.25)),
  );
  report(
    'UBU in Chromium against plain JavaScript, one core',
    `${brief(8e8 / wasm / (6e7 / plain))}× (${perSecond(8e8 / wasm)})`,
    '12× or more',
  );
}

export async function workers() {
  const timeOn = async (/** @type {number} */ count) =>
    (await onWorkers(count, (page) => race(3, sweep(page, 'time=3e4'))))[0];
  const [one, two] = [await timeOn(1), await timeOn(2)];
  const pair = Math.max(...(await Promise.all([timeOn(1), timeOn(1)])));
  report(
    'The four-method sweep on two workers against one',
    `${brief(one / two)}× (two separate pages: ${brief((2 * one) / pair)}×)`,
    '1.8× or more',
  );
}

export async function dimensions() {
  // A short run measures the set-up, which is taken off.
  const queries = [4, 40].flatMap((count) =>
    [2, 1e6 / count].map((time) => `methods=ubu&step=0.25&potential=${wells(count)}&time=${time}`),
  );
  const [lowIdle, low, highIdle, high] = await onWorkers(1, (page) =>
    race(5, ...queries.map((query) => sweep(page, query))),
  );
  report(
    'Time of a step in 40 dimensions against 4, in Chromium',
    `${brief((10 * (high - highIdle)) / (low - lowIdle))}×`,
    '10× or less',
  );
}

/** A message posted from a frame's callback arrives once its layout and painting are done too. */
const WATCH_FRAMES = `{
  window.seen = { frames: [], tasks: [0] };
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data }) => seen.frames.push(performance.now() - data);
  const request = requestAnimationFrame;
  window.requestAnimationFrame = (callback) => request((now) => { port2.postMessage(performance.now()); callback(now); });
  new PerformanceObserver((list) => seen.tasks.push(...list.getEntries().map((task) => task.duration))).observe({ type: 'longtask' });
}`;

export async function frames() {
  for (const [name, query] of [
    ['a sweep', 'view=error&preset=paper-full'],
    ['`sample`', ''],
    ['`sample`, flat out', 'speed=max&time=1e9'],
  ]) {
    const { frames, tasks } = /** @type {Record<string, number[]>} */ (
      await inPage(query, WATCH_FRAMES, async (page) => {
        await page.waitForSelector('[state=running]');
        await page.evaluate('new Promise((resolve) => setTimeout(resolve, 500))');
        return page.evaluate(
          'seen = { frames: [], tasks: [0] }; new Promise((resolve) => setTimeout(() => resolve(seen), 10000))',
        );
      })
    );
    const slow = frames.sort((a, b) => a - b)[Math.floor(0.95 * frames.length)];
    report(
      `Main-thread time of a frame in ${name}`,
      `95% under ${brief(slow)} ms; ${tasks.length - 1} tasks over 50 ms`,
      '12 ms; none',
    );
  }
}

/** Seconds from the start of loading until the captions match. @type {(page: Page, pattern: RegExp) => Promise<string>} */
async function shownAt(page, pattern) {
  const captions = `[...document.querySelector('langevin-lab').shadowRoot.querySelectorAll('figcaption p')].map((p) => p.textContent).join()`;
  const found = await page.waitForFunction(`${pattern}.test(${captions}) && performance.now()`, { polling: 20 });
  return `${brief(Number(await found.jsonValue()) / 1000)} s`;
}

export async function opening() {
  report(
    'From opening to the first moving frame',
    await inPage('', '', (page) => shownAt(page, /after [1-9]\d* steps/)),
  );
  await inPage('view=error', '', async (page) => {
    const [first, all] = [await shownAt(page, /Solved.*slope/), await shownAt(page, /The cheapest way/)];
    report('From opening `view=error` to the first predicted points, and to all', `${first}, ${all}`, 'about 1 s, 3 s');
  });
}
