// @ts-check
// Builds dist/ from the wasm module, the shell and index.html. Run it through `make dist`.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { compress } from 'lzma1';

const PACKAGE = 'target/pkg';

/** @type {(command: string, ...args: string[]) => unknown} */
const run = (command, ...args) => execFileSync(command, args, { stdio: 'inherit' });

function compileWasm() {
  const triple = 'wasm32-unknown-unknown';
  run('cargo', 'build', '--locked', '--lib', '--profile', 'web', '--target', triple, '--target-dir', 'target');
  run(
    'wasm-bindgen',
    '--target',
    'web',
    '--omit-default-module-path',
    '--out-dir',
    PACKAGE,
    `target/${triple}/web/langevin_lab.wasm`,
  );
  const features = ['simd', 'bulk-memory', 'nontrapping-float-to-int', 'sign-ext', 'reference-types', 'multivalue'];
  // The first kilobyte is the far end of the stack. Saying that it is unused lets constant offsets
  // move into loads and stores, which saves an instruction on each in the inner loops.
  const flags = ['-Oz', '--low-memory-unused', '--strip-debug', ...features.map((feature) => `--enable-${feature}`)];
  run('wasm-opt', ...flags, `${PACKAGE}/langevin_lab_bg.wasm`, '-o', `${PACKAGE}/optimised.wasm`);
}

/**
 * Bundles `entry` as a classic script. `modules` are what its `built:` imports contain.
 * @param {string} entry
 * @param {Record<string, string>} modules
 * @param {import('esbuild').BuildOptions} options
 */
async function bundle(entry, modules = {}, options = {}) {
  /** @type {import('esbuild').Plugin} */
  const built = {
    name: 'built',
    setup(bundler) {
      bundler.onResolve({ filter: /^built:/ }, ({ path }) => ({ path: path.slice(6), namespace: 'built' }));
      bundler.onLoad({ filter: /./, namespace: 'built' }, ({ path }) => ({ contents: modules[path] }));
    },
  };
  const fixed = { bundle: true, minify: true, target: 'es2022', plugins: [built] };
  const { outputFiles } = await build({ ...fixed, ...options, entryPoints: [entry], write: false });
  return outputFiles?.[0]?.text.trim() ?? '';
}

/** @param {string} text */
const asModule = (text) => `export default ${JSON.stringify(text)};`;

if (!process.argv.includes('--shell-only')) compileWasm();

// The glue keeps its instance in module-level variables. Inside a function it can be made afresh,
// which is the only way back from a panic.
const glue = await bundle(`${PACKAGE}/langevin_lab.js`, {}, { globalName: 'glue' });
const bindings = `export default function () { ${glue}; return glue; }`;
const element = await bundle('www/main.ts', {
  bindings,
  wasm: asModule(Buffer.from(compress(readFileSync(`${PACKAGE}/optimised.wasm`), 9)).toString('base64')),
  worker: asModule(await bundle('www/engine/worker.ts', { bindings })),
  styles: asModule(await bundle('www/styles/element.css')),
});
const page = await bundle('www/page.ts');
const pageStyles = await bundle('www/styles/page.css');

const whole = readFileSync('index.html', 'utf8')
  .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${pageStyles}</style>`)
  .replace(/<p class="unbuilt">.*?<\/p>/s, '<noscript>Langevin Lab needs JavaScript.</noscript>')
  .replace('<script src="dist/page.js"></script>', () => `<script>${page}</script>`)
  .replace('<script src="dist/langevin-lab.js"></script>', () => `<script>${element}</script>`);

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
const files = { 'langevin-lab.js': element, 'page.js': page, 'langevin-lab.html': whole };
for (const [name, text] of Object.entries(files)) writeFileSync(`dist/${name}`, `${text}\n`);
console.log(`dist/langevin-lab.html: ${Math.round(gzipSync(whole).length / 1000)} kB gzipped`);
