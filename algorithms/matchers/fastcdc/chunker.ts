/**
 * FastCDC's cut points (Xia and others, 2016). A Gear hash runs from the `min`-th byte of a chunk, and the chunk ends
 * where the hash has zeros under a mask. The mask has `level` more bits before `avg` and as many fewer after it, which
 * draws the sizes toward `avg`.
 */
import { gearTable } from "../../hashes/gear.js";

export type ChunkSizes = { min: number; avg: number; max: number; level: number };

/** With 5 to 25 bits set, spread out so that a cut depends on more of the last bytes. */
const MASKS = [
  0x1804110, 0x1803110, 0x18035100, 0x1800035300, 0x19000353000, 0x590003530000, 0xd90003530000, 0xd90103530000,
  0xd90303530000, 0xd90313530000, 0xd90f03530000, 0xd90303537000, 0xd90703537000, 0xd90707537000, 0xd91707537000,
  0xd91747537000, 0xd91767537000, 0xd93767537000, 0xd93777537000, 0xd93777577000, 0xdb3777577000,
];
const FEWEST_BITS = 5;

export class Chunker {
  private readonly gear = gearTable();
  private readonly strict: number;
  private readonly loose: number;
  /** The 64-bit hash, in halves. */
  private low = 0;
  private high = 0;

  constructor(private readonly sizes: ChunkSizes) {
    const bits = Math.round(Math.log2(sizes.avg)) - FEWEST_BITS;
    this.strict = MASKS[bits + sizes.level];
    this.loose = MASKS[bits - sizes.level];
  }

  /** The end of the chunk that starts at `start`. */
  cut(bytes: Uint8Array, start: number): number {
    const { min, avg, max } = this.sizes;
    const end = Math.min(bytes.length, start + max);
    if (end - start <= min) return end;
    const middle = Math.min(end, start + avg);
    this.low = 0;
    this.high = 0;
    const early = this.scan(bytes, start + min, middle, this.strict);
    return early < middle ? early : this.scan(bytes, middle, end, this.loose);
  }

  /** The first byte that leaves the hash with zeros under the mask, or `end`. That byte starts the next chunk. */
  private scan(bytes: Uint8Array, at: number, end: number, mask: number): number {
    const { gear } = this;
    const [lowMask, highMask] = [mask | 0, (mask / 2 ** 32) | 0];
    let { low, high } = this;
    for (; at < end; at++) {
      const doubled = low << 1;
      const added = gear[2 * bytes[at]];
      const sum = (doubled + added) | 0;
      const carry = ((doubled & added) | ((doubled | added) & ~sum)) >>> 31;
      high = (((high << 1) | (low >>> 31)) + gear[2 * bytes[at] + 1] + carry) | 0;
      low = sum;
      if (((low & lowMask) | (high & highMask)) === 0) break;
    }
    this.low = low;
    this.high = high;
    return at;
  }
}

export function* chunksOf(bytes: Uint8Array, sizes: ChunkSizes): Generator<Uint8Array> {
  const chunker = new Chunker(sizes);
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = chunker.cut(bytes, start);
    yield bytes.subarray(start, end);
  }
}
