import { bitsFor, GOLDEN } from "../buckets.js";

/** A bucket then fills about one line of the cache. */
const BUCKET_ENTRIES = 16;
const FEWEST_BUCKETS = 256;
/** Strings are hashed so many at a time, which leaves loops short enough for their cache misses to overlap. */
const BATCH = 512;

function hashAt(view: DataView, at: number, gram: number): number {
  let hash = 0;
  for (let i = 0; i < gram - 4; i += 4) {
    hash = Math.imul(hash ^ view.getInt32(at + i, true), GOLDEN);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash ^ view.getInt32(at + gram - 4, true), GOLDEN);
}

function tally(starts: Int32Array, buckets: Int32Array, size: number): void {
  for (let i = 0; i < size; i++) starts[buckets[i]]++;
}

function accumulate(starts: Int32Array): void {
  for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
}

/** Replaces each bucket by the last free place in it. */
function claim(starts: Int32Array, buckets: Int32Array, size: number): void {
  for (let i = size - 1; i >= 0; i--) buckets[i] = --starts[buckets[i]];
}

function scatter(entries: Int32Array, places: Int32Array, values: Int32Array, size: number): void {
  for (let i = 0; i < size; i++) entries[places[i]] = values[i];
}

/**
 * Every 2^`strideBits`-th address, sorted by the hash of its first `gram` bytes and then by address. The bits that an
 * address leaves free in its entry hold a tag of the hash, which tells most strangers in a bucket without reading them.
 */
export class GramIndex {
  /** Bucket b holds entries[starts[b]] up to entries[starts[b + 1]]. */
  readonly starts: Int32Array;
  readonly entries: Int32Array;
  readonly tagMask: number;
  private readonly tagBits: number;
  private readonly bucketsPerHash: number;

  /** Indexes the strings that lie within the first `length` bytes. */
  constructor(
    private readonly view: DataView,
    length: number,
    readonly gram: number,
    readonly strideBits: number,
  ) {
    const count = length < gram ? 0 : ((length - gram) >> strideBits) + 1;
    const buckets = Math.max(FEWEST_BUCKETS, Math.ceil(count / BUCKET_ENTRIES));
    this.tagBits = 30 - bitsFor(count, 8, 30);
    this.tagMask = (1 << this.tagBits) - 1;
    this.bucketsPerHash = buckets * 2 ** -31;
    this.starts = new Int32Array(buckets + 1);
    this.entries = new Int32Array(count);
    this.sort();
  }

  hashAt(address: number): number {
    return hashAt(this.view, address, this.gram);
  }

  bucketOf(hash: number): number {
    return ((hash >>> 1) * this.bucketsPerHash) | 0;
  }

  tagOf(hash: number): number {
    return Math.imul(hash ^ (hash >>> 16), GOLDEN) >>> (32 - this.tagBits);
  }

  addressOf(entry: number): number {
    return (entry >> this.tagBits) << this.strideBits;
  }

  /** The first place in a bucket whose address is at least this one. */
  firstFrom(bucket: number, address: number): number {
    const { starts, entries } = this;
    const slotBefore = (address - 1) >> this.strideBits;
    let low = starts[bucket];
    for (let high = starts[bucket + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (entries[middle] >> this.tagBits <= slotBefore) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** A counting sort. It hashes everything twice, since keeping the hashes would double its memory. */
  private sort(): void {
    const { starts, entries } = this;
    const [buckets, values] = [new Int32Array(BATCH), new Int32Array(BATCH)];
    for (let first = 0; first < entries.length; first += BATCH) {
      const size = Math.min(BATCH, entries.length - first);
      this.hashBatch(first, size, buckets, values);
      tally(starts, buckets, size);
    }
    accumulate(starts);
    for (let end = entries.length; end > 0; end -= BATCH) {
      const size = Math.min(BATCH, end);
      this.hashBatch(end - size, size, buckets, values);
      claim(starts, buckets, size);
      scatter(entries, buckets, values, size);
    }
  }

  private hashBatch(first: number, size: number, buckets: Int32Array, values: Int32Array): void {
    const { view, gram, strideBits, tagBits } = this;
    for (let i = 0; i < size; i++) {
      const hash = hashAt(view, (first + i) << strideBits, gram);
      buckets[i] = this.bucketOf(hash);
      values[i] = ((first + i) << tagBits) | this.tagOf(hash);
    }
  }
}
