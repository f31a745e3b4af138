/**
 * Fossil's delta encoder. With the defaults it makes the same choices as Fossil's C code on x86, quirks included.
 *
 * Old is cut into blocks of `nhash` bytes, which are hashed into as many buckets. A window slides over new. Every
 * block in the window's bucket is extended both ways, and the longest match that pays for itself is taken at once.
 */
import { Bytes, matchBackward, matchForward } from "../bytes.js";
import type { Matcher } from "../compose.js";
import { EditScript } from "../edit-script.js";
import { digitCount } from "../formats/fossil.js";
import { hashWindow, slideHash } from "../hashes/fossil.js";
import { GOLDEN } from "./buckets.js";

type FossilParams = { nhash: number; candidates: number };

/**
 * The shortest copy has six bytes, so a candidate must match either the three bytes from its position on, or the four
 * before it. Each bucket has a bit set for a hash of each, and most windows fail on those without a look at old.
 */
const aheadBit = (word: number): number => 1 << (Math.imul(word << 8, GOLDEN) >>> 27);
const behindBit = (word: number): number => 1 << (Math.imul(word, GOLDEN) >>> 27);

/** The four bytes from a position on. Outside the file they read as zeros. */
function wordAt({ view, array, length }: Bytes, at: number): number {
  if (at >= 0 && at + 4 <= length) return view.getInt32(at, true);
  return at < 0 ? 0 : array[at] | (array[at + 1] << 8) | (array[at + 2] << 16);
}

class Search {
  /** The best match at the current window: new[start, start + length) is old[from, ...). */
  start = 0;
  from = 0;
  length = 0;
  private readonly bucketCount: number;
  /** The two words of bits for each bucket. */
  private readonly filters: Int32Array;
  /** Fossil chains a bucket's blocks. Here they lie side by side, each with its two words, so a bucket is one read. */
  private readonly starts: Int32Array;
  private readonly entries: Int32Array;

  constructor(
    private readonly old: Bytes,
    private readonly next: Bytes,
    private readonly nhash: number,
    private readonly candidates: number,
  ) {
    const count = Math.floor(old.length / nhash) | 0;
    const memory = new Int32Array(7 * count + 1);
    this.bucketCount = count;
    this.filters = memory.subarray(0, 2 * count);
    this.entries = memory.subarray(2 * count, 5 * count);
    this.starts = memory.subarray(5 * count, 6 * count + 1);
    // The last block is left out even when it is whole.
    const bucketOf = memory.subarray(6 * count + 1, 6 * count + Math.ceil(old.length / nhash));
    this.hashBlocks(bucketOf);
    this.fillBuckets(bucketOf);
  }

  private hashBlocks(bucketOf: Int32Array): void {
    const { old, nhash } = this;
    const bucketCount = this.bucketCount >>> 0;
    for (let block = 0; block < bucketOf.length; block++) {
      bucketOf[block] = (hashWindow(old.view, block * nhash, nhash) >>> 0) % bucketCount;
    }
  }

  private fillBuckets(bucketOf: Int32Array): void {
    const { old, nhash, filters, starts, entries } = this;
    for (let block = 0; block < bucketOf.length; block++) starts[bucketOf[block]] += 3;
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
    for (let block = 0, at = 0; block < bucketOf.length; block++, at += nhash) {
      const bucket = bucketOf[block];
      const entry = starts[bucket] - 3;
      starts[bucket] = entry;
      const ahead = wordAt(old, at);
      const behind = wordAt(old, at - 4);
      entries[entry] = at;
      entries[entry + 1] = ahead;
      entries[entry + 2] = behind;
      filters[2 * bucket] |= aheadBit(ahead);
      filters[2 * bucket + 1] |= behindBit(behind);
    }
  }

  /** Slides the window from `base` to the first position that has a match. */
  findFrom(base: number): boolean {
    const { nhash, next, filters } = this;
    const { view } = next;
    const bucketCount = this.bucketCount >>> 0;
    const last = next.length - nhash;
    this.length = 0;
    for (let at = base, hash = hashWindow(view, base, nhash), behind = 0; ; at++) {
      const bucket = ((hash >>> 0) % bucketCount) | 0;
      const ahead = nhash >= 4 ? view.getInt32(at, true) : wordAt(next, at);
      if ((filters[2 * bucket] & aheadBit(ahead)) | (filters[2 * bucket + 1] & behindBit(behind))) {
        this.tryBucket(bucket, at, at - base, ahead, behind);
        if (this.length > 0) return true;
      }
      if (at === last) return false;
      hash = slideHash(hash, (ahead << 24) >> 24, view.getInt8(at + nhash), nhash);
      behind = (behind >>> 8) | (ahead << 24);
    }
  }

  private tryBucket(bucket: number, at: number, pending: number, ahead: number, behind: number): void {
    const { starts, entries } = this;
    // A bucket was filled from its end, so this goes from the highest offset down.
    const end = Math.min(starts[bucket + 1], starts[bucket] + 3 * this.candidates);
    for (let entry = starts[bucket]; entry < end; entry += 3) {
      if ((entries[entry + 1] ^ ahead) << 8 === 0 || (pending >= 4 && entries[entry + 2] === behind)) {
        this.consider(entries[entry], at, pending);
      }
    }
  }

  private consider(offset: number, at: number, pending: number): void {
    const { old, next } = this;
    // Fossil never extends back to the first byte of old.
    const back = matchBackward(old, offset, next, at, Math.min(pending, offset - 1));
    const room = Math.min(old.length - offset, next.length - at);
    const toBeat = this.length - back;
    if (toBeat >= room || (toBeat >= 0 && old.array[offset + toBeat] !== next.array[at + toBeat])) return;
    const length = back + matchForward(old, offset, next, at, room);
    // The cost test: the copy, and the insert before it, must not take more than the bytes they replace.
    if (
      length > this.length &&
      length >= digitCount(pending - back) + digitCount(length) + digitCount(offset - back) + 3
    ) {
      this.start = at - back;
      this.from = offset - back;
      this.length = length;
    }
  }
}

export const fossilMatcher: Matcher<FossilParams, EditScript> = {
  name: "fossil",
  description: "Fossil's encoder: an Adler-style hash of aligned blocks, and a cost test",
  format: "fossil",
  params: {
    nhash: { default: 16, min: 2, max: 4096, description: "bytes in a hashed block" },
    candidates: { default: 250, min: 1, max: 100000, description: "most blocks tried at one position" },
  },
  match(old, next, { nhash, candidates }) {
    const script = new EditScript();
    if (old.length > nhash) {
      const search = new Search(new Bytes(old), new Bytes(next), nhash, candidates);
      while (next.length - script.covered > nhash && search.findFrom(script.covered)) {
        script.insertUpTo(search.start);
        script.copy(search.from, search.length);
      }
    }
    script.insertUpTo(next.length);
    return script;
  },
};
