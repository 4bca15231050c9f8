// @ts-check
// Sorts a wasm module's bytes into streams, one for each kind of operand, which gzip then packs an
// eighth smaller. www/engine/streams.ts puts them back.
//
// Only the code is sorted. This is no full parser of it, but the page makes the same mistakes, so
// it comes back whole.

const STREAM = {
  opcodes: 0,
  locals: 1,
  functions: 2,
  constants: 3,
  longConstants: 4,
  labels: 5,
  conditionalLabels: 6,
  loadOffsets: 7,
  storeOffsets: 8,
};
/** A byte of an LEB128 number with this bit set is followed by another. */
const CONTINUES = 0x80;

/** @type {[first: number, last: number, streams: number[]][]} */
const OPERANDS = [
  // block, loop and if have a type.
  [0x02, 0x04, [STREAM.opcodes]],
  // br and br_if
  [0x0c, 0x0c, [STREAM.labels]],
  [0x0d, 0x0d, [STREAM.conditionalLabels]],
  // call
  [0x10, 0x10, [STREAM.functions]],
  // local.get, local.set and local.tee
  [0x20, 0x22, [STREAM.locals]],
  // global.get and global.set
  [0x23, 0x24, [STREAM.opcodes]],
  // Loads and stores have an alignment and an offset.
  [0x28, 0x35, [STREAM.opcodes, STREAM.loadOffsets]],
  [0x36, 0x3e, [STREAM.opcodes, STREAM.storeOffsets]],
  // i32.const and i64.const
  [0x41, 0x41, [STREAM.constants]],
  [0x42, 0x42, [STREAM.longConstants]],
  // The prefix of SIMD instructions
  [0xfd, 0xfd, [STREAM.opcodes]],
];

/** The magic number and the version. */
const HEADER_BYTES = 8;
const CODE_SECTION = 10;

/**
 * Where the code section ends. The data follow it, and their text packs best as it is.
 * @param {Uint8Array} module
 */
function endOfCode(module) {
  let at = HEADER_BYTES;
  for (let section = 0; section !== CODE_SECTION && at < module.length; ) {
    section = module[at++];
    let size = 0;
    for (let shift = 0, goesOn = true; goesOn; shift += 7) {
      goesOn = module[at] >= CONTINUES;
      size += (module[at++] % CONTINUES) << shift;
    }
    at += size;
  }
  return at;
}

/**
 * The streams one after another and then the rest of the module; where each stream starts, where the last ends,
 * and for each opcode the streams of its operands.
 * @param {Uint8Array} module
 */
export function splitIntoStreams(module) {
  const operands = Array.from(
    { length: 256 },
    (_, opcode) => OPERANDS.find(([first, last]) => first <= opcode && opcode <= last)?.[2] ?? [],
  );
  /** @type {number[][]} */
  const streams = Object.values(STREAM).map(() => []);
  const end = endOfCode(module);
  let at = 0;
  /** @param {number} stream */
  const moveByte = (stream) => {
    const byte = module[at++] ?? 0;
    streams[stream]?.push(byte);
    return byte;
  };
  while (at < end) {
    for (const stream of operands[moveByte(STREAM.opcodes)] ?? []) {
      let goesOn = true;
      while (goesOn && at < end) goesOn = moveByte(stream) >= CONTINUES;
    }
  }
  const starts = streams.map((_, index) => streams.slice(0, index).reduce((sum, { length }) => sum + length, 0));
  return {
    bytes: Buffer.concat([...streams.map((stream) => Buffer.from(stream)), module.subarray(end)]),
    starts,
    end,
    operands,
  };
}
