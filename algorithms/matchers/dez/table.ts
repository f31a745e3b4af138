/** The bookmarks take a small share of the table's size, and stay within the CPU's caches. */
const SLOTS_PER_BOOKMARK = 64;
const MOST_BOOKMARKS = 1 << 16;
/** A shorter walk is cheap to repeat, and is not worth another hash's bookmark. */
const LONG_WALK = 4;
/** A table with fewer slots stays in the CPU's caches. */
export const LARGE_TABLE = 1 << 18;

/** Open addressing with double hashing, and no keys: whatever lies on a hash's probe sequence is a candidate. */
export class PositionTable {
  /** Each position plus one, so that 0 is an empty slot. */
  readonly slots: Int32Array;
  readonly mask: number;
  private readonly logCount: number;
  /**
   * Pairs of a hash and how many slots of its sequence are known to be taken. No slot is ever emptied, so a frequent
   * string goes on from there and lands where it would have after walking them all.
   */
  private readonly bookmarks: Int32Array;
  private readonly bookmarkMask: number;

  constructor(
    count: number,
    readonly probes: number,
  ) {
    this.logCount = Math.min(28, 31 - Math.clz32(Math.max(count, 1)));
    this.slots = new Int32Array(4 << this.logCount);
    this.mask = this.slots.length - 1;
    this.bookmarkMask = Math.min(MOST_BOOKMARKS, Math.ceil(this.slots.length / SLOTS_PER_BOOKMARK)) - 1;
    this.bookmarks = new Int32Array(2 * (this.bookmarkMask + 1));
  }

  /** An odd stride visits every slot. */
  stride(hash: number): number {
    return ((hash >> this.logCount) | 1) & this.mask;
  }

  /** The slot that a hash's sequence reaches after so many steps. */
  slotAfter(hash: number, steps: number): number {
    return (hash + Math.imul(steps, this.stride(hash))) & this.mask;
  }

  add(hash: number, position: number): void {
    const { slots, mask, bookmarks, probes } = this;
    const mark = 2 * (hash & this.bookmarkMask);
    const stride = this.stride(hash);
    let steps = bookmarks[mark] === hash ? bookmarks[mark + 1] : 0;
    for (let slot = this.slotAfter(hash, steps); steps < probes; slot = (slot + stride) & mask) {
      steps++;
      if (slots[slot] === 0) {
        slots[slot] = position + 1;
        break;
      }
    }
    if (steps >= LONG_WALK) {
      bookmarks[mark] = hash;
      bookmarks[mark + 1] = steps;
    }
  }
}
