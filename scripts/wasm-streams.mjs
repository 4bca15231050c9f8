// @ts-check
// Sorts a wasm module's bytes into streams, one for each kind of operand, which gzip then packs an
// eighth smaller. www/engine/streams.ts puts them back.
//
// This is no parser. Any byte is taken for an opcode, in data too, and the page makes the same
// mistakes, so any file comes back whole.

const STREAM = { opcodes: 0, locals: 1, functions: 2, constants: 3, labels: 4, offsets: 5 };
/** A byte of an LEB128 number with this bit set is followed by another. */
const CONTINUES = 0x80;

/** @type {[first: number, last: number, streams: number[]][]} */
const OPERANDS = [
  // block, loop and if have a type.
  [0x02, 0x04, [STREAM.opcodes]],
  // br and br_if
  [0x0c, 0x0d, [STREAM.labels]],
  // call
  [0x10, 0x10, [STREAM.functions]],
  // local.get, local.set and local.tee
  [0x20, 0x22, [STREAM.locals]],
  // global.get and global.set
  [0x23, 0x24, [STREAM.opcodes]],
  // Loads and stores have an alignment and an offset.
  [0x28, 0x3e, [STREAM.opcodes, STREAM.offsets]],
  // i32.const and i64.const
  [0x41, 0x42, [STREAM.constants]],
  // The prefix of SIMD instructions
  [0xfd, 0xfd, [STREAM.opcodes]],
];

/**
 * The streams one after another, where each starts, and for each opcode the streams of its operands.
 * @param {Uint8Array} module
 */
export function splitIntoStreams(module) {
  const operands = Array.from(
    { length: 256 },
    (_, opcode) => OPERANDS.find(([first, last]) => first <= opcode && opcode <= last)?.[2] ?? [],
  );
  /** @type {number[][]} */
  const streams = Object.values(STREAM).map(() => []);
  let at = 0;
  /** @param {number} stream */
  const moveByte = (stream) => {
    const byte = module[at++] ?? 0;
    streams[stream]?.push(byte);
    return byte;
  };
  while (at < module.length) {
    for (const stream of operands[moveByte(STREAM.opcodes)] ?? []) {
      let goesOn = true;
      while (goesOn && at < module.length) goesOn = moveByte(stream) >= CONTINUES;
    }
  }
  const starts = streams.map((_, index) => streams.slice(0, index).reduce((sum, { length }) => sum + length, 0));
  return { bytes: Buffer.concat(streams.map((stream) => Buffer.from(stream))), starts, operands };
}
