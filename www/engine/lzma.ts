// Unpacks the .lzma format, with its default parameters. The wasm module is a fifth smaller this
// way than with gzip, which is all that browsers unpack by themselves.

const HEADER = 13;
// Where each kind of probability starts in the model.
const IS_MATCH = 0;
const IS_REPEAT = 48;
const IS_FIRST = 60;
const IS_SECOND = 72;
const IS_THIRD = 84;
const IS_LONG = 96;
const SLOT = 144;
const NEAR = 400;
const ALIGN = 528;
const MATCH_LENGTH = 544;
const REPEAT_LENGTH = 868;
const LITERAL = 1192;

export function unpack(packed: Uint8Array): Uint8Array<ArrayBuffer> {
  const view = new DataView(packed.buffer, packed.byteOffset);
  const out = new Uint8Array(view.getUint32(5, true));
  const model = new Uint16Array(LITERAL + 0x300 * 8).fill(1024);
  // The range decoder's two words are kept in a typed array, where they need no boxing.
  const words = Uint32Array.of(0xffffffff, view.getUint32(HEADER + 1));
  let read = HEADER + 5;

  const refill = (range: number, code: number): void => {
    const low = range < 1 << 24;
    words[0] = low ? range << 8 : range;
    words[1] = low ? (code << 8) | (packed[read++] ?? 0) : code;
  };
  const bit = (index: number): number => {
    const chance = model[index] ?? 0;
    const range = words[0] ?? 0;
    const code = words[1] ?? 0;
    const bound = (range >>> 11) * chance;
    if (code < bound) {
      model[index] = chance + ((2048 - chance) >> 5);
      refill(bound, code);
      return 0;
    }
    model[index] = chance - (chance >> 5);
    refill(range - bound, code - bound);
    return 1;
  };
  const evenBit = (): number => {
    const half = (words[0] ?? 0) >>> 1;
    const code = words[1] ?? 0;
    refill(half, code < half ? code : code - half);
    return code < half ? 0 : 1;
  };
  const tree = (base: number, bits: number): number => {
    let node = 1;
    for (let count = 0; count < bits; count++) node = 2 * node + bit(base + node);
    return node - (1 << bits);
  };
  const reversedTree = (base: number, bits: number): number => {
    const forward = tree(base, bits);
    let value = 0;
    for (let count = 0; count < bits; count++) value = 2 * value + ((forward >> count) & 1);
    return value;
  };
  const length = (base: number, phase: number): number => {
    if (!bit(base)) return tree(base + 2 + 8 * phase, 3);
    return bit(base + 1) ? 16 + tree(base + 66, 8) : 8 + tree(base + 34 + 8 * phase, 3);
  };
  const distance = (size: number): number => {
    const slot = tree(SLOT + 64 * Math.min(size, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const start = (2 | (slot & 1)) << bits;
    if (slot < 14) return start + reversedTree(NEAR + start - slot, bits);
    let middle = 0;
    for (let count = 4; count < bits; count++) middle = 2 * middle + evenBit();
    return start + 16 * middle + reversedTree(ALIGN, 4);
  };
  /** After a match, the byte that would have come next guides the model until they differ. */
  const literal = (base: number, expected: number): number => {
    let node = 1;
    for (let guided = expected >= 0, shift = 7; shift >= 0; shift--) {
      const hint = (expected >> shift) & 1;
      const found = bit(base + node + (guided ? 256 << hint : 0));
      node = 2 * node + found;
      guided &&= found === hint;
    }
    return node;
  };

  // The last four distances, most recent first.
  const recent = new Int32Array(4);
  for (let at = 0, state = 0; at < out.length; ) {
    const phase = at & 3;
    if (!bit(IS_MATCH + 4 * state + phase)) {
      const expected = state < 7 ? -1 : (out[at - (recent[0] ?? 0) - 1] ?? 0);
      out[at] = literal(LITERAL + 0x300 * (at > 0 ? (out[at - 1] ?? 0) >> 5 : 0), expected);
      at++;
      state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
      continue;
    }
    const repeats = bit(IS_REPEAT + state);
    const which = !repeats ? 3 : !bit(IS_FIRST + state) ? 0 : !bit(IS_SECOND + state) ? 1 : 2 + bit(IS_THIRD + state);
    const single = which === 0 && !bit(IS_LONG + 4 * state + phase);
    const size = single ? -1 : length(repeats ? REPEAT_LENGTH : MATCH_LENGTH, phase);
    const back = repeats ? (recent[which] ?? 0) : distance(size);
    for (let index = which; index > 0; index--) recent[index] = recent[index - 1] ?? 0;
    recent[0] = back;
    state = state < 7 ? (single ? 9 : 7 + repeats) : 10 + repeats;
    for (const end = at + size + 2; at < end; at++) out[at] = out[at - back - 1] ?? 0;
  }
  return out;
}
