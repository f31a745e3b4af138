/**
 * The rsync search, shared by `rsync` and `wharf`. A window of one block slides over new. Where its weak sum is in the
 * signature, its strong sum is checked too, and a hit moves the window on by a whole block. At the end of the file the
 * window shrinks, to find a short last block.
 *
 * Bound: a weak sum that raises MAX_FALSE_ALARMS in a row is ignored for the rest of the file. Periodic data can
 * otherwise collide at every position, and cost a strong hash of a whole block for each byte.
 */
import type { Block, BlockSums } from "../hashes/block-sums.js";
import { bitsFor, GOLDEN } from "./buckets.js";

const MAX_FALSE_ALARMS = 32;

export class BlockScanner {
  /** One bit for each weak sum, in a table small enough to stay in the cache, and sparse enough to stop most windows. */
  private readonly filter: Int32Array;
  private readonly shift: number;

  constructor(private readonly sums: BlockSums) {
    const bits = bitsFor(sums.byWeak.size * 64, 10, 28);
    this.filter = new Int32Array(1 << (bits - 5));
    this.shift = 32 - bits;
    for (const weak of sums.byWeak.keys()) {
      const bit = Math.imul(weak, GOLDEN) >>> this.shift;
      this.filter[bit >>> 5] |= 1 << bit;
    }
  }

  /** Calls `found` for each stretch next[at, at + length) that is a block of old. */
  scan(next: Uint8Array, preferredFile: number, found: (at: number, length: number, block: Block) => void): void {
    const { sums, filter, shift } = this;
    const { weak, blockSize } = sums;
    const falseAlarms = new Map<number, number>();
    for (let at = 0; at < next.length; ) {
      let end = Math.min(next.length, at + blockSize);
      for (let hash = weak.start(next, at, end - at); at < end; at++) {
        const bit = Math.imul(hash, GOLDEN) >>> shift;
        if (filter[bit >>> 5] & (1 << bit) && sums.byWeak.has(hash)) {
          const alarms = falseAlarms.get(hash) ?? 0;
          const block = alarms < MAX_FALSE_ALARMS && sums.find(hash, next.subarray(at, end), preferredFile);
          if (block) {
            if (alarms > 0) falseAlarms.delete(hash);
            found(at, end - at, block);
            break;
          }
          if (alarms < MAX_FALSE_ALARMS) falseAlarms.set(hash, alarms + 1);
        }
        hash = end < next.length ? weak.slide(next[at], next[end++]) : weak.shrink(next[at]);
      }
      at = end;
    }
  }
}
