/** The bookmarks take a small share of the table's size, and stay within the CPU's caches. */
const SLOTS_PER_BOOKMARK = 64;
const MOST_BOOKMARKS = 1 << 17;
/** A shorter walk is cheap to repeat, and is not worth another hash's bookmark. */
const LONG_WALK = 3;
const WORTH_PREFETCHING = 4;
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
  /** Only keeps the compiler from dropping the reads of `prefetch`. */
  prefetched = 0;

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

  /** Adds `count` positions that lie `step` apart. */
  addAll(hashes: Int32Array, count: number, first: number, step: number): void {
    const { slots, mask } = this;
    // In a run or a short period, whole batches have nowhere to go.
    let i = 0;
    while (i < count && this.isFull(hashes[i])) i++;
    if (slots.length >= LARGE_TABLE && count - i >= WORTH_PREFETCHING) this.prefetch(hashes, count);
    for (; i < count; i++) {
      const slot = hashes[i] & mask;
      if (slots[slot] === 0) slots[slot] = first + i * step + 1;
      else this.addFurther(hashes[i], first + i * step);
    }
  }

  private isFull(hash: number): boolean {
    const mark = 2 * (hash & this.bookmarkMask);
    return this.bookmarks[mark] === hash && this.bookmarks[mark + 1] === this.probes;
  }

  /** No branch waits for these reads, so the CPU overlaps their cache misses. */
  private prefetch(hashes: Int32Array, count: number): void {
    const { slots, mask } = this;
    let read = 0;
    for (let i = 0; i < count; i++) {
      const hash = hashes[i];
      read |= slots[hash & mask] | slots[this.slotAfter(hash, this.knownSteps(hash))];
    }
    this.prefetched = read;
  }

  /** How many slots to pass over when a hash's first is taken. It has no branch, for the sake of `prefetch`. */
  private knownSteps(hash: number): number {
    const mark = 2 * (hash & this.bookmarkMask);
    return 1 + ((this.bookmarks[mark + 1] - 1) & -+(this.bookmarks[mark] === hash));
  }

  private addFurther(hash: number, position: number): void {
    const { slots, mask, probes } = this;
    const stride = this.stride(hash);
    let steps = this.knownSteps(hash);
    for (let slot = this.slotAfter(hash, steps); steps < probes; slot = (slot + stride) & mask) {
      steps++;
      if (slots[slot] === 0) {
        slots[slot] = position + 1;
        break;
      }
    }
    if (steps >= LONG_WALK || steps === probes) this.bookmark(hash, steps);
  }

  /** Another hash's longer bookmark is worn down, not replaced: one that is too short is still right. */
  private bookmark(hash: number, steps: number): void {
    const { bookmarks } = this;
    const mark = 2 * (hash & this.bookmarkMask);
    if (bookmarks[mark] !== hash && bookmarks[mark + 1] > steps) {
      bookmarks[mark + 1]--;
    } else {
      bookmarks[mark] = hash;
      bookmarks[mark + 1] = steps;
    }
  }
}
