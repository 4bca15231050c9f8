// @ts-check
// The built page, in Chromium.

import { readFileSync } from 'node:fs';
import { launchChromium } from '../chromium.mjs';
import { bestSeconds, brief, perSecond, report, wells } from './measure.mjs';
import { plainUbu } from './plain-js.mjs';
import { plainProblem } from './plain-problems.mjs';
import { checkMean, CHAINS as PROBLEM_CHAINS, problems, settingsOf } from './problems.mjs';
import { ubuCoefficients } from './ubu.mjs';

const PAGE = new URL('../../dist/langevin-lab.html', import.meta.url).href;

/** The browser's own start-up is no part of the page's, so it gets this long to finish. */
const BROWSER_START_MS = 1500;
/** Loading is taken to end this long after the first caption, when every figure has been drawn once. */
const SETTLING_MS = 500;
/** Some six hundred frames, of which the slowest thirty set the 95th percentile. */
const WATCHING_MS = 10_000;
/** The default number of chains, and the default friction. */
const CHAINS = 100;
const GAMMA = 2;

/** @param {number} milliseconds */
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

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
    await sleep(BROWSER_START_MS);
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

/**
 * The first row of a sweep with the settings of `query`. They go in as attributes, since a table is too long for a link.
 * @type {(page: Page, query: string) => Promise<any>}
 */
const runSettings = (page, query) =>
  page.evaluate(`new Promise((resolve) => {
    const lab = document.createElement('langevin-lab');
    for (const [key, value] of new URLSearchParams(${JSON.stringify(`view=error&predict=false&controls=none&${query}`)})) lab.setAttribute(key, value);
    lab.addEventListener('done', ({ detail }) => resolve(detail.rows[0]));
    document.querySelector('langevin-lab').replaceWith(lab);
  })`);

export async function javascript() {
  const h = 0.25;
  const wasmTime = 2e6;
  const plainStepCount = 6e5;
  const [wasmSeconds, plainSeconds] = await onWorkers(1, (page) => {
    const inWasm = sweep(page, `methods=ubu&step=${h}&time=${wasmTime}`);
    const inJavaScript = () => page.evaluate(plainUbu, CHAINS, plainStepCount, ubuCoefficients(h, GAMMA));
    return bestSeconds(4, inWasm, inJavaScript);
  });
  const wasmRate = (CHAINS * wasmTime) / h / wasmSeconds;
  const plainRate = (CHAINS * plainStepCount) / plainSeconds;
  report(
    'UBU in Chromium against plain JavaScript, one core',
    `${brief(wasmRate / plainRate)}× (${perSecond(wasmRate)})`,
  );
}

/** The page and plain JavaScript take these shares of a native run's steps. */
const WASM_SHARE = 0.4;
const PLAIN_SHARES = { well: 0.03, mueller: 0.05, ring: 0.03, linear: 0.004, logistic: 0.04, batches: 0.1 };

export async function javascriptProblems() {
  for (const problem of problems()) {
    const { table, steps } = problem;
    const data = table && { data: readFileSync(table.path, 'utf8') };
    const query = (/** @type {number} */ count) =>
      new URLSearchParams({ ...settingsOf(problem, count), ...data }).toString();
    const wasmSteps = WASM_SHARE * steps;
    const plainSteps = steps * PLAIN_SHARES[/** @type {keyof typeof PLAIN_SHARES} */ (problem.name)];
    const coefficients = JSON.stringify(ubuCoefficients(problem.h, problem.gamma));
    const seconds = await onWorkers(1, async (page) => {
      const plain = await page.evaluateHandle(
        `(problem) => (${plainProblem})(problem, ${PROBLEM_CHAINS}, ${plainSteps}, ${coefficients})`,
      );
      const held = await page.evaluateHandle((value) => value, problem);
      const inJavaScript = () => page.evaluate((run, value) => /** @type {Function} */ (run)(value), plain, held);
      const inWasm = (/** @type {number} */ count) => () => runSettings(page, query(count));
      checkMean(problem, await inJavaScript(), await inWasm(plainSteps)());
      // A run of two steps measures the set-up, which is taken off.
      return bestSeconds(3, inWasm(2), inWasm(wasmSteps), inJavaScript);
    });
    const wasmRate = (PROBLEM_CHAINS * wasmSteps) / (seconds[1] - seconds[0]);
    const plainRate = (PROBLEM_CHAINS * plainSteps) / seconds[2];
    report(
      `${problem.title}: Chromium against plain JavaScript`,
      `${brief(wasmRate / plainRate)}× (${perSecond(wasmRate)}; JavaScript ${brief(plainRate / 1e6)})`,
    );
  }
}

export async function workers() {
  const timeOn = async (/** @type {number} */ count) =>
    (await onWorkers(count, (page) => bestSeconds(3, sweep(page, 'time=3e4'))))[0];
  const one = await timeOn(1);
  const two = await timeOn(2);
  const pair = Math.max(...(await Promise.all([timeOn(1), timeOn(1)])));
  report(
    'The four-method sweep on two workers against one',
    `${brief(one / two)}× (two separate pages: ${brief((2 * one) / pair)}×)`,
  );
}

export async function dimensions() {
  // A short run measures the set-up, which is taken off. In 40 dimensions the long run has a tenth of the steps.
  const queries = [4, 40].flatMap((count) =>
    [2, 1e6 / count].map((time) => `methods=ubu&step=0.25&potential=${wells(count)}&time=${time}`),
  );
  const [lowIdle, low, highIdle, high] = await onWorkers(1, (page) =>
    bestSeconds(5, ...queries.map((query) => sweep(page, query))),
  );
  report(
    'Time of a step in 40 dimensions against 4, in Chromium',
    `${brief((10 * (high - highIdle)) / (low - lowIdle))}×`,
  );
}

/** Lists the durations of tasks over 50 ms. It runs before the page's own scripts. */
const WATCH_LONG_TASKS = `{
  window.longTasks = [];
  const record = (list) => longTasks.push(...list.getEntries().map((task) => task.duration));
  new PerformanceObserver(record).observe({ type: 'longtask', buffered: true });
}`;

/** A message posted from a frame's callback arrives once its layout and painting are done too. */
const WATCH_FRAMES = `{
  window.frameTimes = [];
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: start }) => frameTimes.push(performance.now() - start);
  const request = requestAnimationFrame;
  window.requestAnimationFrame = (callback) =>
    request((now) => {
      port2.postMessage(performance.now());
      callback(now);
    });
}`;

export async function frames() {
  for (const [name, query] of [
    ['a sweep', 'view=error&preset=paper-full'],
    ['`sample`', ''],
    ['`sample`, flat out', 'speed=max&time=1e9'],
  ]) {
    const { frameTimes, longTasks } = await inPage(query, WATCH_FRAMES + WATCH_LONG_TASKS, async (page) => {
      await page.waitForSelector('[state=running]');
      // Loading has a row of its own.
      await sleep(SETTLING_MS);
      await page.evaluate('frameTimes.length = longTasks.length = 0');
      await sleep(WATCHING_MS);
      return /** @type {Record<string, number[]>} */ (await page.evaluate('({ frameTimes, longTasks })'));
    });
    frameTimes.sort((a, b) => a - b);
    const percentile95 = frameTimes[Math.floor(0.95 * frameTimes.length)];
    report(
      `Main-thread time of a frame in ${name}`,
      `95% under ${brief(percentile95)} ms; ${longTasks.length} tasks over 50 ms`,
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
  await inPage('', WATCH_LONG_TASKS, async (page) => {
    report('From opening to the first moving frame', await shownAt(page, /after [1-9]\d* steps/));
    await sleep(SETTLING_MS);
    const longTasks = /** @type {number[]} */ (await page.evaluate('longTasks'));
    const found = longTasks.length > 0 ? `${longTasks.length} (${longTasks.map(brief).join(', ')} ms)` : 'none';
    report('Tasks over 50 ms from the start of loading', found);
  });
  await inPage('view=error', '', async (page) => {
    const first = await shownAt(page, /Solved.*slope/);
    const all = await shownAt(page, /The cheapest way/);
    report('From opening `view=error` to the first predicted points, and to all', `${first}, ${all}`);
  });
}
