// @ts-check
// Prints speed ratios. Both sides of each ratio are measured in this one run.

import { launchChromium } from '../chromium.mjs';
import { plainUbu } from './plain-js.mjs';

const browser = await launchChromium();
const page = await browser.newPage();
await page.evaluateOnNewDocument(() => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 1 }));
await page.goto(new URL('../../dist/langevin-lab.html?view=error&time=1', import.meta.url).href);
await page.waitForSelector('[state=done]');
const rates = { wasm: 0, js: 0 };
for (let seed = 1; seed <= 3; seed++) {
  let start = performance.now();
  await page.evaluate(
    `document.querySelector('langevin-lab').query = 'view=error&methods=ubu&step=0.25&time=1e6&predict=false&seed=${seed}'`,
  );
  await page.waitForSelector('[state=done]');
  rates.wasm = Math.max(rates.wasm, 4e5 / (performance.now() - start));
  start = performance.now();
  await page.evaluate(plainUbu, 100, 2e5, 0.25);
  rates.js = Math.max(rates.js, 2e4 / (performance.now() - start));
}
console.log(
  `UBU in Chromium, one core: ${rates.wasm.toFixed(0)} M steps/s, ${(rates.wasm / rates.js).toFixed(1)}× plain JavaScript`,
);
await browser.close();
