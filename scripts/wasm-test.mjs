// @ts-check
// Runs tests/web.rs headlessly with wasm-pack, in the machine's own Chromium.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CHROMIUM_FLAGS, chromiumPath, isSnap } from './chromium.mjs';
import { wasmEnvironment } from './wasm-environment.mjs';

const capabilities = resolve('target/webdriver.json');
const binary = isSnap() ? undefined : chromiumPath();
writeFileSync(capabilities, JSON.stringify({ 'goog:chromeOptions': { binary, args: CHROMIUM_FLAGS } }));
const env = {
  ...wasmEnvironment,
  CARGO_INCREMENTAL: '0',
  WASM_BINDGEN_TEST_WEBDRIVER_JSON: capabilities,
  // These tests are short, so less optimisation saves more time than it costs.
  CARGO_PROFILE_DEV_OPT_LEVEL: '1',
  WASM_BINDGEN_TEST_TIMEOUT: '120',
  // Real hosts send no isolation headers, so the tests must not count on them.
  WASM_BINDGEN_TEST_NO_ORIGIN_ISOLATION: '1',
};
const args = ['test', '--headless', '--chrome', '--mode', 'no-install', '--test', 'web'];
execFileSync('wasm-pack', args, { stdio: 'inherit', env });
