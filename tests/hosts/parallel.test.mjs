// The manual's recipe for GNU parallel.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { test } from 'node:test';
import { commandLine } from '../browser/harness.mjs';
import { recipe } from '../browser/manual.mjs';

test('shards run by GNU parallel merge to the unsharded result', () => {
  const [expected, cwd] = [commandLine('error --time 1e3'), 'target/parallel'];
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const env = { ...process.env, PATH: resolve('target/debug') + delimiter + process.env.PATH };
  assert.equal(
    execFileSync('sh', ['-ec', recipe('GNU parallel', 'command-line')[0]], { cwd, env, encoding: 'utf8' }),
    expected,
  );
});
