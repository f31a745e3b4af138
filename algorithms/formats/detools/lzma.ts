/**
 * Unpacks Igor Pavlov's LZMA in its first container, `.lzma`. XZ Embedded reads only LZMA2, and the maintained packages
 * for this one either need Node 22 or cannot bound their output.
 */
import type { Reader } from "../reader.js";

const STATES = 12;
/** In the states below this one, the last item was a literal. */
const AFTER_COPY = 7;
const MAX_POSITION_STATES = 16;
const END_MARK = 2 ** 32 - 1;
const UNKNOWN_LENGTH = 2 ** 64;
/** Slots from this one on send the middle of a distance as plain bits, and its last four with a shared model. */
const FIRST_DIRECT_SLOT = 14;

/** Each is the chance of a zero bit, out of 2048. */
const evenChances = (count: number): Uint16Array => new Uint16Array(count).fill(1024);

class RangeDecoder {
  private range = 2 ** 32 - 1;
  code: number;

  constructor(private readonly input: Reader) {
    if (input.byte() !== 0) input.fail("the LZMA stream is damaged");
    this.code = input.uint(4);
  }

  bit(chances: Uint16Array, i: number): number {
    const bound = (this.range >>> 11) * chances[i];
    const bit = this.code < bound ? 0 : 1;
    chances[i] += bit ? -(chances[i] >> 5) : (2048 - chances[i]) >> 5;
    this.code -= bit * bound;
    this.narrow(bit ? this.range - bound : bound);
    return bit;
  }

  plainBits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      const half = this.range >>> 1;
      const bit = this.code < half ? 0 : 1;
      this.code -= bit * half;
      this.narrow(half);
      value = 2 * value + bit;
    }
    return value;
  }

  /** A number, highest bit first, in which each bit has the ones before it as its context. */
  tree(chances: Uint16Array, base: number, bits: number): number {
    let node = 1;
    while (node >> bits === 0) node = 2 * node + this.bit(chances, base + node);
    return node - (1 << bits);
  }

  reversedTree(chances: Uint16Array, base: number, bits: number): number {
    const reversed = this.tree(chances, base, bits);
    let value = 0;
    for (let i = 0; i < bits; i++) value = 2 * value + ((reversed >> i) & 1);
    return value;
  }

  private narrow(range: number): void {
    this.range = range < 2 ** 24 ? range * 256 : range;
    if (range < 2 ** 24) this.code = this.code * 256 + this.input.byte();
  }
}

class LengthModel {
  private readonly choices = evenChances(2);
  private readonly short = evenChances(8 * MAX_POSITION_STATES);
  private readonly middle = evenChances(8 * MAX_POSITION_STATES);
  private readonly long = evenChances(256);

  read(coder: RangeDecoder, positionState: number): number {
    if (!coder.bit(this.choices, 0)) return 2 + coder.tree(this.short, 8 * positionState, 3);
    if (!coder.bit(this.choices, 1)) return 10 + coder.tree(this.middle, 8 * positionState, 3);
    return 18 + coder.tree(this.long, 0, 8);
  }
}

class Decoder {
  plain = new Uint8Array(4096);
  length = 0;
  private state = 0;
  /** The last four distances, each less one. */
  private readonly recent = [0, 0, 0, 0];
  private readonly isCopy = evenChances(STATES * MAX_POSITION_STATES);
  private readonly isRepeat = evenChances(STATES);
  private readonly isOlder = evenChances(STATES * 3);
  private readonly isLong = evenChances(STATES * MAX_POSITION_STATES);
  private readonly slots = evenChances(4 * 64);
  private readonly nearBits = evenChances(FIRST_DIRECT_SLOT * 32);
  private readonly lastBits = evenChances(16);
  private readonly copyLengths = new LengthModel();
  private readonly repeatLengths = new LengthModel();
  private readonly literals: Uint16Array;

  /** `lc`, `lp` and `pb` are LZMA's: the bits of the last byte and of the position that serve as contexts. */
  constructor(
    private readonly input: Reader,
    private readonly coder: RangeDecoder,
    private readonly lc: number,
    private readonly lp: number,
    private readonly pb: number,
  ) {
    this.literals = evenChances(0x300 << (lc + lp));
  }

  /** Decodes one literal or copy. Returns false at the end mark. */
  step(): boolean {
    const { coder, state, recent } = this;
    const positionState = this.length & ((1 << this.pb) - 1);
    if (!coder.bit(this.isCopy, state * MAX_POSITION_STATES + positionState)) {
      this.literal();
    } else if (coder.bit(this.isRepeat, state)) {
      this.copy(this.repeat(positionState));
    } else {
      const length = this.copyLengths.read(coder, positionState);
      recent.pop();
      recent.unshift(this.distance(length));
      if (recent[0] === END_MARK) return false;
      this.state = state < AFTER_COPY ? 7 : 10;
      this.copy(length);
    }
    return true;
  }

  private literal(): void {
    const { coder, state, length, literals, lc } = this;
    const last = length > 0 ? this.plain[length - 1] : 0;
    const base = 0x300 * (((length & ((1 << this.lp) - 1)) << lc) + (last >> (8 - lc)));
    // After a copy, the byte that would have continued it is a context, until a bit differs from it.
    let agrees = state >= AFTER_COPY;
    const expected = agrees ? this.plain[length - this.recent[0] - 1] : 0;
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const expectedBit = (expected >> shift) & 1;
      const bit = coder.bit(literals, base + (agrees ? (1 + expectedBit) << 8 : 0) + node);
      agrees &&= bit === expectedBit;
      node = 2 * node + bit;
    }
    this.reserve(1);
    this.plain[this.length++] = node;
    this.state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
  }

  /** Brings one of the recent distances to the front, and returns the length to copy from there. */
  private repeat(positionState: number): number {
    const { coder, state, recent } = this;
    let age = 0;
    while (age < 3 && coder.bit(this.isOlder, 3 * state + age)) age++;
    if (age === 0 && !coder.bit(this.isLong, state * MAX_POSITION_STATES + positionState)) {
      this.state = state < AFTER_COPY ? 9 : 11;
      return 1;
    }
    if (age > 0) recent.unshift(...recent.splice(age, 1));
    this.state = state < AFTER_COPY ? 8 : 11;
    return this.repeatLengths.read(coder, positionState);
  }

  private distance(length: number): number {
    const { coder } = this;
    const slot = coder.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** bits;
    if (slot < FIRST_DIRECT_SLOT) return base + coder.reversedTree(this.nearBits, 32 * slot, bits);
    return base + 16 * coder.plainBits(bits - 4) + coder.reversedTree(this.lastBits, 0, 4);
  }

  private copy(count: number): void {
    const distance = this.recent[0] + 1;
    if (distance > this.length) this.input.fail("the LZMA stream is damaged");
    this.reserve(count);
    const { plain, length } = this;
    for (let i = length; i < length + count; i++) plain[i] = plain[i - distance];
    this.length += count;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.plain.length) return;
    const larger = new Uint8Array(2 * this.plain.length);
    larger.set(this.plain);
    this.plain = larger;
  }
}

/** Returns undefined if the stream holds more than `most` bytes. */
export function unpackLzma(input: Reader, most: number): Uint8Array | undefined {
  const properties = input.byte();
  if (properties >= 9 * 5 * 5) input.fail("it is not LZMA data", input.at - 1);
  // All of the output is kept, so the dictionary's size does not matter.
  input.skip(4);
  const declared = Number(input.bytes.view.getBigUint64(input.skip(8), true));
  const coder = new RangeDecoder(input);
  const decoder = new Decoder(
    input,
    coder,
    properties % 9,
    Math.floor(properties / 9) % 5,
    Math.floor(properties / 45),
  );
  // A stream that declares its length may leave out the end mark.
  const endsUnmarked = (): boolean => decoder.length === declared && coder.code === 0 && input.remaining === 0;
  while (!endsUnmarked() && decoder.step()) if (decoder.length > most) return undefined;
  if (coder.code !== 0 || (declared !== UNKNOWN_LENGTH && declared !== decoder.length))
    input.fail("the LZMA stream is damaged");
  if (input.remaining > 0) input.fail("there is data after the LZMA stream");
  return decoder.plain.subarray(0, decoder.length);
}
