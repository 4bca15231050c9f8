// A downloaded page whose host has added keys to its address.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { driver, harness } from './harness.mjs';

const SAVED = 'potential=x%5E4/4&step=0.1&gamma=0.7&autoplay=false';
const pages = { '/moodle': '<iframe src="/saved.html?embed=1" width="900" height="700"></iframe>' };
const site = harness(pages);

/** Opens the page that "Download this page" gives for `SAVED`. */
async function openSaved(query) {
  if (!pages['/saved.html']) {
    const lab = await site.open(`dist/?${SAVED}`);
    await lab.click('[name=share]');
    pages['/saved.html'] = readFileSync(await lab.download('[name=download-page]'));
  }
  return settled(await site.open(`saved.html?${query}`));
}

async function settled(lab) {
  await lab.page.waitForSelector('[state]:not([state=loading])');
  return lab;
}

const stateAndQuery = (lab) => lab.run((element) => [element.getAttribute('state'), element.query]);

test('a host’s keys leave a downloaded page as it was saved', async () => {
  for (const query of [
    'embed=1&forcedownload=0&lang=de&id=7&redirect=1&sesskey=aB3&preview=thumb&contextid=4',
    'module_item_id=12&verifier=x%2By&wrap=1&download_frd=1&display=borderless',
    'utm_source=mail&fbclid=1&mc_cid=2&_ga=2.1',
    'v=3&v2&t=1766170000&_=1766170000&1766170000&0.5731&h=9f8a7c&dt=2026-12-19&w=800&x=1',
    'type=pdf&name=a&title=b&date=c&site=d&item=1&host=e&slot=2&viewid=3&widget=1&content=f&a[0]=1',
    'ref=100%&%zz=1&token=%E0%A4&=&&',
  ])
    assert.deepEqual(await stateAndQuery(await openSaved(query)), ['paused', SAVED], query);

  const { page } = await site.open('moodle');
  const framed = await settled(driver(await (await page.$('iframe')).contentFrame()));
  assert.deepEqual(await stateAndQuery(framed), ['paused', SAVED]);
});

test('our own keys go over the saved settings, and a preset replaces the saved numbers', async () => {
  for (const [query, expected] of [
    ['embed=1&gamma=3&ref=%', SAVED.replace('0.7', '3')],
    ['theme=dark&id=7', `${SAVED}&theme=dark`],
    ['preset=double-well&embed=1', 'preset=double-well&autoplay=false'],
  ])
    assert.deepEqual(await stateAndQuery(await openSaved(query)), ['paused', expected], query);
});

test('a near miss of one of our keys is reported, and the saved settings stay', async () => {
  const misspellings = [
    'gama',
    'Gamma',
    'stpe',
    'steps',
    'burn_in',
    'X0',
    'xo',
    'h',
    'dt',
    'temp',
    'tempreture',
    'metod',
  ];
  for (const key of [...misspellings, 'friction', 'amp;seed', 'x^2/2']) {
    const lab = await openSaved(`embed=1&${key}=0.5`);
    assert.deepEqual(await stateAndQuery(lab), ['invalid', SAVED], key);
    assert.ok((await lab.text()).includes(`There is no setting ${key}`), key);
  }
  await (await openSaved('embed=1&potential=x%2')).shows(/broken % escape/);
});

test('the address keeps the host’s keys and gives the same run again; a shared link has none of them', async () => {
  const lab = await openSaved('verifier=a%2Bb&ref=100%');
  await lab.type('potential', 'x^2/2 + sin(x)');
  await lab.page.waitForFunction(() => location.search.includes('sin'));
  assert.match(lab.page.url(), /\?verifier=a%2Bb&ref=100%&potential=/);
  await lab.click('[name=share]');
  const link = await lab.value('link');
  assert.doesNotMatch(link, /verifier|ref/);
  const { settings } = await lab.result();
  assert.equal(settings.potential, 'x^2/2 + sin(x)');
  for (const address of [lab.page.url(), link])
    assert.deepEqual((await (await settled(await site.open(address))).result()).settings, settings);
});

test('setting `query` still replaces every setting, and reports every unknown key', async () => {
  const lab = await openSaved('embed=1');
  await lab.run((element) => {
    element.query = '?seed=4&colour=red';
  });
  assert.deepEqual(await stateAndQuery(lab), ['invalid', 'seed=4']);
  await lab.shows(/no setting `colour`/);
});
