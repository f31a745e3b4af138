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
import { sortIntoBuckets } from "./buckets.js";

type FossilParams = { nhash: number; candidates: number };

/** The Adler-style hash: two 16-bit sums. Fossil reads bytes as signed, and that decides which blocks share a bucket. */
function hashOf(signed: Int8Array, at: number, length: number): number {
  let a = 0;
  let b = 0;
  for (const end = at + length; at < end; at++) {
    a = (a + signed[at]) | 0;
    b = (b + a) | 0;
  }
  return (b << 16) | (a & 0xffff);
}

function slide(hash: number, leaving: number, entering: number, length: number): number {
  const a = (hash - leaving + entering) & 0xffff;
  return (((hash >>> 16) - Math.imul(length, leaving) + a) << 16) | a;
}

const signedView = (bytes: Uint8Array): Int8Array => new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * The bytes around a position, packed as the two before it and the two from it on. The shortest copy has six bytes,
 * so it must match on one side or the other, and most candidates fail here without a look at old.
 */
function surroundings({ view }: Bytes, at: number): number {
  return at >= 2 ? view.getInt32(at - 2, true) : view.getUint16(at, true) << 16;
}

class Search {
  /** The best match at the current window: new[start, start + length) is old[from, ...). */
  start = 0;
  from = 0;
  length = 0;
  private readonly bucketCount: number;
  private readonly starts: Int32Array;
  private readonly blocks: Int32Array;
  private readonly tags: Int32Array;
  private readonly signed: Int8Array;

  constructor(
    private readonly old: Bytes,
    private readonly next: Bytes,
    private readonly nhash: number,
    private readonly candidates: number,
  ) {
    const bucketCount = Math.floor(old.length / nhash);
    const signedOld = signedView(old.array);
    // The last block is left out even when it is whole.
    const scratch = new Int32Array(Math.ceil(old.length / nhash) - 1);
    for (let block = 0; block < scratch.length; block++) {
      scratch[block] = (hashOf(signedOld, block * nhash, nhash) >>> 0) % (bucketCount >>> 0);
    }
    const { starts, entries } = sortIntoBuckets(scratch, bucketCount);
    for (let i = 0; i < entries.length; i++) scratch[i] = surroundings(old, entries[i] * nhash);
    this.bucketCount = bucketCount;
    this.starts = starts;
    this.blocks = entries;
    this.tags = scratch;
    this.signed = signedView(next.array);
  }

  /** Slides the window from `base` to the first position that has a match. */
  findFrom(base: number): boolean {
    const { nhash, next, signed, starts, tags, candidates } = this;
    const bucketCount = this.bucketCount >>> 0;
    const last = next.length - nhash;
    this.length = 0;
    for (let at = base, hash = hashOf(signed, base, nhash); ; at++) {
      const bucket = ((hash >>> 0) % bucketCount) | 0;
      const top = starts[bucket + 1];
      const bottom = Math.max(starts[bucket], top - candidates);
      const tag = surroundings(next, at);
      for (let entry = top - 1; entry >= bottom; entry--) {
        const difference = tags[entry] ^ tag;
        if (difference >>> 16 === 0 || difference << 16 === 0) this.consider(this.blocks[entry] * nhash, at, at - base);
      }
      if (this.length > 0) return true;
      if (at === last) return false;
      hash = slide(hash, signed[at], signed[at + nhash], nhash);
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
