// Puts the wasm module together from the streams that scripts/wasm-streams.mjs sorted it into.

import { yieldToBrowser } from './yield';

/** A byte of an LEB128 number with this bit set is followed by another. */
const CONTINUES = 0x80;
/** This many take a few milliseconds, even before the browser has optimised the loop. */
const BYTES_PER_TASK = 300_000;

export interface StreamLayout {
  /** Where each stream starts. The first has the opcodes. */
  starts: number[];
  /** Where the last one ends. What follows is the rest of the module, as it is. */
  end: number;
  /** For each opcode, the stream of each of its operands. */
  operands: number[][];
}

/** Writes whole instructions from `from` until `end` is passed, and returns where it stopped. */
function copyInstructions(
  streams: Uint8Array,
  next: Int32Array,
  operands: number[][],
  module: Uint8Array,
  from: number,
  end: number,
): number {
  let at = from;
  const moveByte = (stream: number): number => {
    const place = next[stream] ?? 0;
    const byte = streams[place] ?? 0;
    next[stream] = place + 1;
    module[at++] = byte;
    return byte;
  };
  while (at < end) {
    for (const stream of operands[moveByte(0)] ?? []) {
      let goesOn = true;
      while (goesOn && at < module.length) goesOn = moveByte(stream) >= CONTINUES;
    }
  }
  return at;
}

export async function joinStreams(buffer: ArrayBuffer, { starts, end, operands }: StreamLayout): Promise<ArrayBuffer> {
  const streams = new Uint8Array(buffer);
  const whole = streams.slice();
  const module = whole.subarray(0, end);
  const next = Int32Array.from(starts);
  for (let at = 0; at < module.length; ) {
    await yieldToBrowser();
    at = copyInstructions(streams, next, operands, module, at, Math.min(at + BYTES_PER_TASK, module.length));
  }
  return whole.buffer;
}
