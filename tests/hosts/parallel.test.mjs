// The manual's recipe for GNU parallel.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { test } from 'node:test';
import { commandLine, programPath } from '../browser/harness.mjs';
import { recipe } from '../browser/manual.mjs';

test('shards run by GNU parallel merge to the unsharded result', () => {
  const expected = commandLine('error --time 1e3');
  const cwd = 'target/parallel';
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const env = { ...process.env, PATH: dirname(programPath()) + delimiter + process.env.PATH };
  assert.equal(
    execFileSync('sh', ['-ec', recipe('GNU parallel', 'command-line')[0]], { cwd, env, encoding: 'utf8' }),
    expected,
  );
});
