// What the page says of input with two readings, and of runs that cannot be trusted.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { harness, host } from './harness.mjs';

const site = harness({ '/empty.html': host('<langevin-lab autoplay="false"></langevin-lab>') });

test('a plus that encodeURI left is a plus, and the page says so until the formula changes', async () => {
  const lab = await site.open(`/dist/index.html?${encodeURI('potential=x^4+x^2&embed=1')}`);
  await lab.shows(/read as a plus, which gives `x\^4\+x\^2`/);
  assert.equal((await lab.result()).readings.potential, 'x^4 + x^2');
  await lab.type('potential', 'x^2/2pi');
  await lab.shows(/is read as `\(x\^2\/2\)\*pi`/);
  assert.doesNotMatch(await lab.text(), /as a plus/);

  const embedded = await site.open('/empty.html');
  await embedded.run((element) => {
    element.query = 'potential=x%5E4+x%5E2';
  });
  await embedded.shows(/read as a plus/);
});
