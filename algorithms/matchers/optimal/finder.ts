import { Bytes, matchBackward, matchForward } from "../../bytes.js";
import { SAME_SLOTS } from "../../formats/vcdiff/address-cache.js";
import { type Buckets, bitsFor, GOLDEN, sortIntoBuckets } from "../buckets.js";

export const MIN_MATCH = 4;
/** The lengths hashed by the chains. Each finds long matches that the one before has too many rivals for. */
const CHAIN_GRAMS = [8, 24];
/** How far past a cached address a two-byte address reaches. */
const NEAR_REACH = 16384;
const USED_BITS = 11;
const USED_WAYS = 8;

/** The bucket of the `gram` bytes at each address. Each hash is a polynomial in their words, rolled from four bytes before. */
function hashAll(view: DataView, gram: number, shift: number, buckets: Int32Array): void {
  let leavingWeight = 1;
  for (let i = 0; i < gram; i += 4) leavingWeight = Math.imul(leavingWeight, GOLDEN);
  const hashes = new Int32Array(4);
  for (let at = 0; at < Math.min(4, buckets.length); at++) {
    for (let i = 0; i < gram - 4; i += 4) hashes[at] = Math.imul(hashes[at] + view.getInt32(at + i, true), GOLDEN);
  }
  for (let at = 0; at < buckets.length; at++) {
    const hash = Math.imul(hashes[at & 3] + view.getInt32(at + gram - 4, true), GOLDEN);
    buckets[at] = hash >>> shift;
    hashes[at & 3] = hash - Math.imul(view.getInt32(at, true), leavingWeight);
  }
}

/** Replaces each bucket number by a link. With nothing else in the loop, its cache misses overlap. */
function chain(links: Int32Array, heads: Int32Array, start: number, end: number, insert: boolean): void {
  for (let at = start; at < end; at++) {
    const bucket = links[at];
    links[at] = heads[bucket];
    if (insert) heads[bucket] = at + 1;
  }
}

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
  /** Every address, sorted by the hash of its first four bytes and then by address: a suffix array four bytes deep. */
  private readonly buckets: Buckets;
  private readonly shift: number;
  private readonly chains: Int32Array[];
  /** Addresses that were copied from, by the hash of their first four bytes. */
  private readonly used = new Int32Array(USED_WAYS << USED_BITS).fill(-1);

  constructor(
    private readonly oldLength: number,
    joined: Uint8Array,
    private readonly copyNew: boolean,
    private readonly window: number,
  ) {
    this.all = new Bytes(joined);
    const bucketOf = new Int32Array(Math.max(0, (copyNew ? joined.length : oldLength) - MIN_MATCH + 1));
    const bits = bitsFor(bucketOf.length >> 3, 12, 26);
    this.shift = 32 - bits;
    hashAll(this.all.view, MIN_MATCH, this.shift, bucketOf);
    this.buckets = sortIntoBuckets(bucketOf, 1 << bits);
    this.chains = CHAIN_GRAMS.map((gram) => this.link(gram));
  }

  /** Links each address to the last one before it that has the same hash and may be copied from (plus one). */
  private link(gram: number): Int32Array {
    const { view, length } = this.all;
    const links = new Int32Array(length);
    const bits = bitsFor(length >> 2, 8, 26);
    const hashed = length - gram + 1;
    hashAll(view, gram, 32 - bits, links.subarray(0, Math.max(0, hashed)));
    const afterOld = new Int32Array(1 << bits);
    chain(links, afterOld, 0, Math.min(hashed, this.oldLength), true);
    // Each window starts from the heads that old left.
    const heads = this.oldLength + this.window < hashed ? new Int32Array(afterOld.length) : afterOld;
    for (let start = this.oldLength; start < hashed; start += this.window) {
      if (heads !== afterOld) heads.set(afterOld);
      chain(links, heads, start, Math.min(hashed, start + this.window), this.copyNew);
    }
    return links;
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

  /** Ever longer matches, going back from here. */
  gatherBehind(depth: number): void {
    const bucket = Math.imul(this.word, GOLDEN) >>> this.shift;
    const first = this.firstFrom(bucket, this.here);
    const stop = Math.max(this.buckets.starts[bucket], first - depth);
    for (let i = first - 1, best = MIN_MATCH - 1; i >= stop; i--) best = this.probe(this.buckets.entries[i], best);
  }

  /** Ever longer matches, going forward from an address for as far as short addresses reach. */
  gatherAfter(anchor: number, depth: number): void {
    const { starts, entries } = this.buckets;
    const bucket = Math.imul(this.word, GOLDEN) >>> this.shift;
    const first = this.firstFrom(bucket, anchor);
    const stop = Math.min(starts[bucket + 1], first + depth);
    for (let i = first, best = MIN_MATCH - 1; i < stop && entries[i] - anchor < NEAR_REACH; i++) {
      best = this.probe(entries[i], best);
    }
  }

  /** Matches anywhere that are longer than all those gathered so far. */
  gatherLong(depth: number): void {
    for (let level = 0; level < CHAIN_GRAMS.length; level++) {
      const links = this.chains[level];
      const nextGram = level + 1 < CHAIN_GRAMS.length ? CHAIN_GRAMS[level + 1] : Infinity;
      let link = links[this.here];
      // Once the best match is as long as the next chain's hash, that chain has all that could beat it.
      for (let left = depth; link > 0 && left > 0 && this.longest + 1 < nextGram; left--, link = links[link - 1]) {
        this.probe(link - 1, Math.max(this.longest, MIN_MATCH - 1));
      }
      if (link === 0) return;
    }
  }

  /** The first entry of a bucket that is at or after an address. */
  private firstFrom(bucket: number, address: number): number {
    const { starts, entries } = this.buckets;
    let low = starts[bucket];
    for (let high = starts[bucket + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (entries[middle] < address) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
