// Every number in the lessons, against what the product gives for that lesson's own settings.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { commandLine, harness } from './harness.mjs';

const site = harness();

/** For each lesson, its numbers in order. `rows` runs a command on its settings, with some changed. */
const LESSONS = {
  step: (rows) => [
    ...new Set(rows('error', { step: '0.5', time: '50' }).map((row) => row.gradient_evaluations / row.steps)),
  ],
  heat(rows) {
    // The average is over the start, where this is 1, and the state after one step.
    const [{ mean }] = rows('error', { gamma: '0', x0: '1', v0: '0', time: '1', observable: 'x^2+v^2' });
    return [2 * mean - 1, ...rows('predict', { observable: 'v^2' }).map((row) => row.exact + row.bias)];
  },
  bias(rows) {
    const [em, emSmall, emSmaller, ubu, ubuSmall, ubuSmaller] = rows('predict', { step: '0.5,2^-5,2^-6' });
    return [em.bias, ubu.bias, emSmall.bias / emSmaller.bias, ubuSmall.bias / ubuSmaller.bias];
  },
  floor(rows) {
    const all = rows('predict');
    assert.ok(all.every((row) => Math.round(row.asymptotic_variance) === 3));
    const meeting = (row) => Number((row.asymptotic_variance / row.bias ** 2).toPrecision(1));
    return [all[5].asymptotic_variance, meeting(all[6]), meeting(all[0])];
  },
  order(rows) {
    const [em, ubu, baoab] = rows('order', { methods: 'em,ubu,baoab' }).filter((row) => row.h === 0.5);
    const [coarse, fine] = rows('predict', { methods: 'baoab', step: '2^-3,2^-4' });
    return [em.fitted_order, ubu.fitted_order, baoab.fitted_order, Math.log2(coarse.bias / fine.bias)];
  },
  metropolis(rows) {
    const [ula, mala] = rows('error', { time: '1e4' });
    return [ula.mean, mala.mean, 100 * mala.acceptance];
  },
  friction: (rows) => rows('predict', { vary: 'gamma=0.1,1,10' }).map((row) => row.asymptotic_variance),
  noise(rows) {
    const step = '2^-5,2^-6';
    const [ubu, ubuFine, noisy, noisyFine] = rows('predict', { step }).map((row) => row.bias);
    const halved = { step, 'stochastic-gradient': 'grad + uniform(-0.4, 0.4)*x + normal(0, 0.2)' };
    const [, , half, halfFine] = rows('predict', halved).map((row) => row.bias);
    const slope = (coarse, fine) => 2 * Math.log2(coarse / fine);
    return [slope(ubu, ubuFine), slope(noisy, noisyFine), (noisy - ubu) / (half - ubu), slope(half, halfFine)];
  },
  'blow-up'(rows) {
    const [emSmall, em, , ubu] = rows('error', { methods: 'em,ubu', step: '0.1,0.4', time: '1000' });
    assert.equal(em.mean, null);
    return [emSmall.diverged, em.diverged, ubu.diverged];
  },
  wells(rows, notes) {
    const [held] = rows('error');
    assert.ok(Math.abs(held.exact) < 1e-10 && held.warning === 'trapped');
    const barrier = Number(/barrier of ([\d.]+) kT/.exec(notes())[1]);
    return [held.mean, barrier, rows('error', { potential: '2(x^2-1)^2' })[0].mean];
  },
  own(rows) {
    const [em, ubu] = rows('bias').filter((row) => row.h === 0.1);
    assert.ok(Math.abs(em.estimate - ubu.estimate) < 4 * ubu.estimate_se);
    return [em.bias, ubu.bias, ubu.estimate];
  },
};

test('each lesson runs, and its numbers are right to the digits that it gives', async () => {
  const { page } = await site.open('course/week-3/lessons.html');
  const sections = await page.$$('section');
  assert.deepEqual(await Promise.all(sections.map((one) => one.evaluate(({ id }) => id))), Object.keys(LESSONS));
  for (const section of sections) {
    const element = await section.$('langevin-lab');
    await element.scrollIntoView();
    await page.waitForFunction(
      (lab) => lab.getAttribute('state') !== 'invalid' && lab.shadowRoot.querySelector('figcaption p')?.textContent,
      {},
      element,
    );
    const { id, query, claims } = await section.evaluate((one) => ({
      id: one.id,
      query: one.querySelector('langevin-lab').query,
      claims: [...one.querySelectorAll('data')].map((data) => data.value),
    }));
    const own = [...new URLSearchParams(query)].filter(
      ([key]) => !/view|plots|controls|horizon|speed|hints|noise|autoplay/.test(key),
    );
    const run = (command, changes) => {
      const flags = Object.entries({ ...Object.fromEntries(own), ...changes }).flatMap(([key, value]) => [
        `--${key}`,
        value,
      ]);
      return JSON.parse(commandLine([command, '--format', 'json', ...flags]));
    };
    const found = LESSONS[id](
      (...how) => run(...how).rows,
      () => JSON.stringify(run('error').notes),
    );
    const digits = (index) => claims[index].split('.')[1]?.length ?? 0;
    assert.deepEqual(
      found.map((value, index) => Number(value.toFixed(digits(index))) + 0),
      claims.map(Number),
      `${id}: ${found}`,
    );
  }
});
