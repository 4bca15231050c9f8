// Builds on a machine whose environment has compiler settings of its own.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { test } from 'node:test';

const SETTINGS = {
  RUSTFLAGS: '-Ctarget-cpu=native',
  CARGO_ENCODED_RUSTFLAGS: '-Cdebuginfo=1',
  CARGO_BUILD_RUSTFLAGS: '-Copt-level=1',
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: '-Ctarget-feature=-simd128',
  CARGO_PROFILE_RELEASE_LTO: 'off',
};
const run = (script, env) => execFileSync(process.execPath, [script], { env, encoding: 'utf8', stdio: 'pipe' });

test('the page builds to the same bytes, without the home folder', () => {
  const before = readFileSync('dist/langevin-lab.js');
  run('scripts/build.mjs', { ...process.env, ...SETTINGS });
  assert.ok(readFileSync('dist/langevin-lab.js').equals(before));
  const module = readFileSync('target/pkg/optimised.wasm');
  assert.ok(!module.includes(`${homedir()}/`));
});

test('none of them reaches wasm-pack, which compiles the wasm tests', () => {
  const folder = resolve('target/stand-ins');
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/wasm-pack`, '#!/bin/sh\nenv\n', { mode: 0o755 });
  const printed = run('scripts/wasm-test.mjs', {
    ...process.env,
    ...SETTINGS,
    PATH: folder + delimiter + process.env.PATH,
  });
  const names = printed.split('\n').map((line) => line.split('=')[0]);
  assert.ok(names.includes('WASM_BINDGEN_TEST_TIMEOUT'));
  assert.deepEqual(
    names.filter((name) => name in SETTINGS),
    [],
  );
});
