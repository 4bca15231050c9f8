// The package in Node, where a framework loads it to render a page on the server.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';

const project = mkdtempSync(join(tmpdir(), 'langevin-lab-'));
const installed = join(project, 'node_modules/langevin-lab');
mkdirSync(installed, { recursive: true });
for (const name of ['package.json', 'dist']) cpSync(name, join(installed, name), { recursive: true });
after(() => rmSync(project, { recursive: true }));

/** Some servers define a part of the DOM. */
const PARTIAL_DOM = `globalThis.HTMLElement = class {};
  globalThis.document = {};
  globalThis.customElements = { get() {}, define() { console.log('defined'); } };`;

for (const [type, load] of [
  ['commonjs', "require('langevin-lab');"],
  ['module', "await import('langevin-lab');"],
]) {
  test(`${load} does nothing in Node`, () => {
    for (const before of ['', PARTIAL_DOM]) {
      const args = [`--input-type=${type}`, '--eval', `${before} ${load} console.log('loaded');`];
      assert.equal(execFileSync(process.execPath, args, { cwd: project, encoding: 'utf8' }), 'loaded\n');
    }
  });
}
