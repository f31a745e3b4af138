import { Bytes, matchBackward, matchForward } from "../../bytes.js";
import { SAME_SLOTS } from "../../formats/vcdiff/address-cache.js";
import { GOLDEN } from "../buckets.js";
import { GramIndex } from "./gram-index.js";
import { MAX_STRANGERS, NO_ADDRESS, Walk } from "./walk.js";

export const MIN_MATCH = 4;
/** The indexes for long matches. Each finds those that the one before has too many rivals for. */
const LONG_INDEXES = [
  { gram: 8, strideBits: 1 },
  { gram: 21, strideBits: 2 },
];
/** How far past a cached address a two-byte address reaches. */
const NEAR_REACH = 16384;
const USED_BITS = 11;
const USED_WAYS = 8;

/**
 * Finds matches in one address space, old followed by new. The longest match is seldom the cheapest, so it looks both
 * for long ones anywhere, and for any at all where addresses are short.
 */
export class Finder {
  readonly all: Bytes;
  /** The matches gathered since `begin`. */
  readonly addresses = new Int32Array(4096);
  readonly lengths = new Int32Array(4096);
  count = 0;
  longest = 0;
  /** The current window's bounds, as addresses. Output before it cannot be copied. */
  windowStart = 0;
  windowEnd = 0;
  /** VCDIFF's same cache, as of the edits that are settled. */
  readonly same = new Int32Array(SAME_SLOTS);

  private here = 0;
  private word = 0;
  /** Every address by its first four bytes: a suffix array four bytes deep. */
  private readonly words: GramIndex;
  private readonly behind: Walk;
  private readonly longWalks: Walk[];
  /** Addresses that were copied from, by the hash of their first four bytes. */
  private readonly used = new Int32Array(USED_WAYS << USED_BITS).fill(-1);

  constructor(
    private readonly oldLength: number,
    joined: Uint8Array,
    private readonly copyNew: boolean,
  ) {
    this.all = new Bytes(joined);
    const { view } = this.all;
    const indexed = copyNew ? joined.length : oldLength;
    this.words = new GramIndex(view, indexed, MIN_MATCH, 0);
    this.behind = new Walk(this.words, oldLength);
    this.longWalks = LONG_INDEXES.map(
      ({ gram, strideBits }) => new Walk(new GramIndex(view, indexed, gram, strideBits), oldLength),
    );
  }

  /** Starts gathering matches for an address in new, which must have MIN_MATCH bytes ahead of it. */
  begin(here: number): void {
    this.here = here;
    this.word = this.all.view.getInt32(here, true);
    this.count = 0;
    this.longest = 0;
  }

  /** Keeps the match at an address if it is longer than `floor`, and returns the greater of the two lengths. */
  probe(address: number, floor: number): number {
    const { all, here, oldLength } = this;
    if (address < 0 || address >= here) return floor;
    if (address >= oldLength && (!this.copyNew || address < this.windowStart)) return floor;
    const room = Math.min(this.windowEnd - here, address < oldLength ? oldLength - address : all.length);
    if (room <= floor || all.array[address + floor] !== all.array[here + floor]) return floor;
    const length = matchForward(all, address, all, here, room);
    if (length <= floor) return floor;
    this.addresses[this.count] = address;
    this.lengths[this.count++] = length;
    if (length > this.longest) this.longest = length;
    return length;
  }

  /** How far a match between two addresses may be extended backward, up to `limit`. */
  lengthBefore(address: number, here: number, limit: number): number {
    const { all, windowStart } = this;
    const floor = address < this.oldLength ? 0 : windowStart;
    return matchBackward(all, address, all, here, Math.min(limit, address - floor, here - windowStart));
  }

  runLength(): number {
    const { all, here, word } = this;
    if (word !== Math.imul(word & 255, 0x01010101)) return 0;
    return 1 + matchForward(all, here, all, here + 1, this.windowEnd - here - 1);
  }

  /** Matches at addresses that the same cache holds. */
  gatherCached(): void {
    const row = (Math.imul(this.word, GOLDEN) >>> (32 - USED_BITS)) * USED_WAYS;
    for (let way = 0, best = MIN_MATCH - 1; way < USED_WAYS && this.used[row + way] >= 0; way++) {
      const address = this.used[row + way];
      if (this.same[address % SAME_SLOTS] === address) best = this.probe(address, best);
    }
  }

  /** Notes a settled copy's address. */
  remember(address: number): void {
    const { used } = this;
    const row = (Math.imul(this.all.view.getInt32(address, true), GOLDEN) >>> (32 - USED_BITS)) * USED_WAYS;
    let way = 0;
    while (way < USED_WAYS - 1 && used[row + way] !== address) way++;
    for (; way > 0; way--) used[row + way] = used[row + way - 1];
    used[row] = address;
    this.same[address % SAME_SLOTS] = address;
  }

  /** Ever longer matches, going back from here. Returns how many addresses it tried, or `depth` if it left any out. */
  gatherBehind(depth: number): number {
    const { behind } = this;
    behind.begin(this.here, this.windowStart);
    for (let left = depth, best = MIN_MATCH - 1; left > 0; left--) {
      const address = behind.next();
      if (address === NO_ADDRESS) return behind.gaveUp ? depth : depth - left;
      best = this.probe(address, best);
    }
    return depth;
  }

  /** Ever longer matches, going forward from an address for as far as short addresses reach. */
  gatherAfter(anchor: number, depth: number): void {
    const { words } = this;
    const { entries, tagMask } = words;
    const hash = words.hashAt(this.here);
    const bucket = words.bucketOf(hash);
    const tag = words.tagOf(hash);
    const first = words.firstFrom(bucket, anchor);
    const stop = Math.min(words.starts[bucket + 1], first + depth + MAX_STRANGERS);
    for (let i = first, left = depth, best = MIN_MATCH - 1; i < stop && left > 0; i++) {
      const address = words.addressOf(entries[i]);
      if (address - anchor >= NEAR_REACH) return;
      if ((entries[i] & tagMask) !== tag) continue;
      best = this.probe(address, best);
      left--;
    }
  }

  /** Matches anywhere that are longer than all those gathered so far. */
  gatherLong(depth: number): void {
    const { longWalks } = this;
    for (let level = 0; level < longWalks.length; level++) {
      // Once the best match is as long as the next walk is sure of, that walk has all that could beat it.
      const enough = level + 1 < longWalks.length ? longWalks[level + 1].sureLength - 1 : this.all.length;
      if (this.longest < enough && !this.gatherAlong(longWalks[level], depth, enough)) return;
    }
  }

  /** Stops at a match of `enough` bytes. Returns whether the walk may have had more. */
  private gatherAlong(walk: Walk, depth: number, enough: number): boolean {
    if (this.here + walk.sureLength > this.windowEnd) return false;
    walk.begin(this.here, this.windowStart);
    for (let left = depth; left > 0 && this.longest < enough; left--) {
      const address = walk.next();
      if (address === NO_ADDRESS) return walk.gaveUp;
      this.probe(address, Math.max(this.longest, MIN_MATCH - 1));
    }
    return true;
  }
}
