// The one wasm instance that all elements on a page share.

import createBindings from 'built:bindings';
import compressedModule from 'built:wasm';
import type { Bindings, Catalogue, InputError } from './types';
import { yieldToBrowser } from './yield';

export interface Core {
  wasm: Bindings;
  /** The module's bytes, for workers. */
  bytes: ArrayBuffer;
  catalogue: Catalogue;
  /** Set after a panic. Nothing of this instance may be touched again. */
  crashed: boolean;
}

/** A function that returns a SIMD vector, and nothing else. */
const SIMD_PROBE = '\0asm\x01\0\0\0\x01\x05\x01`\0\x01{\x03\x02\x01\0\n\n\x01\x08\0A\0\xfd\x0f\xfdb\x0b';

let current: Promise<Core> | undefined;

function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

function refusal(message: string): InputError {
  return { key: null, message };
}

/** Fetching a `data:` URL would be shorter, but a content security policy may forbid it. */
async function decompressModule(): Promise<ArrayBuffer> {
  await yieldToBrowser();
  const compressed = bytesOf(atob(compressedModule));
  await yieldToBrowser();
  const source = new ReadableStream<BufferSource>({
    start(stream) {
      stream.enqueue(compressed);
      stream.close();
    },
  });
  return new Response(source.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

async function instantiate(): Promise<Core> {
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(bytesOf(SIMD_PROBE))) {
    throw refusal('Langevin Lab needs WebAssembly with SIMD: Chrome or Edge 109, Firefox 121, Safari 16.4, or later.');
  }
  const bytes = await decompressModule();
  const wasm = createBindings();
  try {
    await wasm.default({ module_or_path: bytes });
  } catch (error) {
    throw refusal(
      `WebAssembly could not start. If this site has a content security policy, its script-src needs 'wasm-unsafe-eval'; or embed Langevin Lab in an iframe. (${error})`,
    );
  }
  return { wasm, bytes, catalogue: JSON.parse(wasm.catalogue()), crashed: false };
}

export function loadCore(): Promise<Core> {
  current ??= instantiate();
  return current;
}

/** Gives up on an instance, so that the next load makes a new one. */
export function markCrashed(core: Core): void {
  if (!core.crashed) current = undefined;
  core.crashed = true;
}
