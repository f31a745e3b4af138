/**
 * heatshrink, Scott Vokes's LZSS for small devices. Bits are taken from the top of each byte.
 *
 *     1, then 8 bits            a literal
 *     0, then W and L bits      a copy: its distance less one, and its length less one
 *
 * detools puts one byte first, (W - 4) * 16 + (L - 3). There is no end mark, and an unfinished item is dropped.
 */
import type { Reader } from "../reader.js";

/** detools' defaults. Its C decoder is usually built for these alone. */
const [WINDOW_BITS, LENGTH_BITS] = [8, 7];
const [WINDOW, MAX_LENGTH] = [2 ** WINDOW_BITS, 2 ** LENGTH_BITS];
const [LITERAL_BITS, COPY_BITS] = [9, 1 + WINDOW_BITS + LENGTH_BITS];
/** The parse is made this much at a time, which bounds its memory and costs at most one copy at each edge. */
const CHUNK_BYTES = 2 ** 20;
const HASH_BITS = 12;

/** Finds the longest match that ends at each position. It must be given every position, in order. */
class MatchFinder {
  length = 0;
  distance = 1;
  /** Chains of the positions at which the same two bytes end. Position 0 ends a chain. */
  private readonly heads = new Int32Array(2 ** HASH_BITS);
  private readonly links = new Int32Array(WINDOW);
  /** How many equal bytes end at each position of the window, and at the current one. */
  private readonly runs = new Int32Array(WINDOW);
  private run = 1;

  constructor(private readonly data: Uint8Array) {}

  advance(at: number): void {
    if (at === 0) return;
    const { data, heads } = this;
    const hash = Math.imul((data[at - 1] << 8) | data[at], 0x9e3779b1) >>> (32 - HASH_BITS);
    this.run = data[at] === data[at - 1] ? this.run + 1 : 1;
    // A match grows by at most one byte at each step, so one that goes on cannot be beaten.
    if (this.length > 0 && data[at] === data[at - this.distance]) this.length = Math.min(this.length + 1, MAX_LENGTH);
    else this.search(at, heads[hash]);
    this.links[at & (WINDOW - 1)] = heads[hash];
    this.runs[at & (WINDOW - 1)] = this.run;
    heads[hash] = at;
  }

  private search(at: number, first: number): void {
    const { data, links, runs, run } = this;
    const possible = Math.min(Math.max(this.length, 1) + 1, MAX_LENGTH);
    let best = 0;
    for (let from = first; from > 0 && at - from <= WINDOW && best < possible; from = links[from & (WINDOW - 1)]) {
      if (data[from] !== data[at]) continue;
      const most = Math.min(possible, from + 1);
      // Differences are mostly runs of zeros, which need no comparing.
      let length = Math.min(run, runs[from & (WINDOW - 1)], most);
      while (length < most && data[from - length] === data[at - length]) length++;
      if (length <= best) continue;
      best = length;
      this.distance = at - from;
    }
    this.length = best;
  }
}

/** For each position of a chunk, the last item of the cheapest parse that ends there. A length of 1 is a literal. */
interface Steps {
  lengths: Uint8Array;
  /** Less one, as they are written. */
  distances: Uint8Array;
}

/**
 * Finds a chunk's shortest path, and returns its bits. All copies cost the same, and a shorter text never costs more,
 * so the longest match is the only copy worth trying.
 */
function parse(finder: MatchFinder, start: number, count: number, { lengths, distances }: Steps): number {
  const ring = 2 * MAX_LENGTH;
  const costs = new Int32Array(ring);
  for (let i = 0; i < count; i++) {
    finder.advance(start + i);
    const length = Math.min(finder.length, i + 1);
    const byLiteral = costs[i % ring] + LITERAL_BITS;
    const byCopy = length > 1 ? costs[(i + 1 - length) % ring] + COPY_BITS : byLiteral;
    costs[(i + 1) % ring] = Math.min(byLiteral, byCopy);
    lengths[i] = byCopy < byLiteral ? length : 1;
    distances[i] = finder.distance - 1;
  }
  return costs[count % ring];
}

/** Follows the path back from the chunk's end, and so writes backwards from bit `end` of a zeroed buffer. */
function writePath(out: Uint8Array, end: number, chunk: Uint8Array, { lengths, distances }: Steps): void {
  for (let i = chunk.length - 1, bit = end; i >= 0; i -= lengths[i]) {
    const isLiteral = lengths[i] === 1;
    const width = isLiteral ? LITERAL_BITS : COPY_BITS;
    const item = isLiteral ? 256 | chunk[i] : (distances[i] << LENGTH_BITS) | (lengths[i] - 1);
    bit -= width;
    const aligned = item << (24 - width - (bit & 7));
    out[bit >> 3] |= aligned >> 16;
    out[(bit >> 3) + 1] |= aligned >> 8;
    out[(bit >> 3) + 2] |= aligned;
  }
}

/** Returns `header`, then the byte that gives W and L, then the stream. */
export function packHeatshrink(header: Uint8Array, plain: Uint8Array): Uint8Array {
  const out = new Uint8Array(header.length + Math.ceil((plain.length * LITERAL_BITS) / 8) + 3);
  out.set([...header, (WINDOW_BITS - 4) * 16 + LENGTH_BITS - 3]);
  const finder = new MatchFinder(plain);
  const room = Math.min(plain.length, CHUNK_BYTES);
  const steps = { lengths: new Uint8Array(room), distances: new Uint8Array(room) };
  let bits = 8 * (header.length + 1);
  for (let start = 0; start < plain.length; start += CHUNK_BYTES) {
    const chunk = plain.subarray(start, start + CHUNK_BYTES);
    const added = parse(finder, start, chunk.length, steps);
    writePath(out.subarray(Math.floor(bits / 8)), (bits % 8) + added, chunk, steps);
    bits += added;
  }
  return out.subarray(0, Math.ceil(bits / 8));
}

/** W and L from a stream's first byte, or undefined if heatshrink has no such pair. */
export function heatshrinkBits(byte: number): [window: number, length: number] | undefined {
  const [window, length] = [(byte >> 4) + 4, (byte & 15) + 3];
  return window <= 15 && length <= window ? [window, length] : undefined;
}

/** Before the first byte, the window holds zeros, as `plain` does already. */
function repeat(plain: Uint8Array, at: number, count: number, distance: number): void {
  if (distance === 1 && plain[at - 1] === 0) return;
  for (let i = Math.max(at, distance); i < at + count; i++) plain[i] = plain[i - distance];
}

/** Returns the length that a stream unpacks to. If `plain` is given, it must be zeroed and that long, and is filled. */
export function expandHeatshrink(input: Reader, plain?: Uint8Array): number {
  const [windowBits, lengthBits] =
    heatshrinkBits(input.byte()) ?? input.fail("heatshrink has no such window and length", input.at - 1);
  const packed = input.take(input.remaining);
  let [at, held, heldBits] = [0, 0, 0];
  /** Gives -1 past the end. */
  function take(count: number): number {
    for (; heldBits < count; heldBits += 8) {
      if (at === packed.length) return -1;
      held = (held << 8) | packed[at++];
    }
    heldBits -= count;
    return (held >>> heldBits) & ((1 << count) - 1);
  }
  for (let length = 0; ; ) {
    const tag = take(1);
    const value = take(tag === 1 ? 8 : windowBits);
    const count = tag === 1 ? 1 : take(lengthBits) + 1;
    if (value < 0 || count === 0) return length;
    if (plain && tag === 1) plain[length] = value;
    else if (plain) repeat(plain, length, count, value + 1);
    length += count;
  }
}
