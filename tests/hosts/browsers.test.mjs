// The built page in three engines: it must move, draw, and give the command line's bits.

import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { file, serve } from '../../scripts/server.mjs';
import { expectedResult } from '../browser/harness.mjs';
import { BROWSERS, until } from './engines.mjs';

const RUNS = [
  {
    view: 'error',
    potential: 'x^4/4-cos(3x)+log(cosh(x))+atan(x)',
    observable: 'exp(x)*v^2',
    step: '0.1,0.03',
    time: '300',
  },
  { view: 'error', preset: 'logistic', methods: 'sg-ubu,saga-baoab,sms-obabo', step: '0.05', time: '20' },
  {
    view: 'error',
    preset: 'banana',
    methods: 'align,should,quicsort,midpoint,gjf,spv,bbk,andersen,nose-hoover,sgld,lm,rwm,mala,hmc,ghmc,sg-uhmc,ughmc',
    step: '0.04',
    time: '20',
  },
  { view: 'order', methods: 'left-point,sg-ubu,midpoint' },
];

const server = await serve((path) => file('dist', path));
after(server.close);

for (const [name, launch] of Object.entries(BROWSERS)) {
  test(name, async (context) => {
    const browser = await launch();
    context.after(() => browser.close());
    const page = await browser.newPage();
    const oneFile = pathToFileURL(resolve('dist/langevin-lab.html'));
    for (const [base, runs] of [
      [server.url, RUNS],
      [oneFile, RUNS.slice(-1)],
    ]) {
      for (const settings of runs) {
        // Measuring the bias as well is no part of the result, and takes a WebKit without a GPU up to a minute.
        const predict = settings.preset === undefined;
        await page.goto(`${base}?${new URLSearchParams({ ...settings, predict })}`);
        // As text, since a driver may round numbers on their way out.
        const result = await until(page, () => JSON.stringify(document.querySelector('[state=done]')?.result));
        assert.deepEqual(JSON.parse(result), expectedResult(settings));
      }
    }
    await page.goto(server.url);
    await until(page, () => {
      const canvas = document.querySelector('[state=running]')?.shadowRoot.querySelector('canvas');
      const data = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
      return data?.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 50).length > 1000;
    });
    await page.evaluate(() => document.querySelector('langevin-lab').shadowRoot.querySelector('[name=play]').click());
    await until(page, () => document.querySelector('[state=paused]') !== null);
  });
}
