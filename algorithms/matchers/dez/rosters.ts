/**
 * A probe sequence is scattered over the table, and its candidates over the files, so each step misses the CPU's caches
 * twice. A roster holds the start of a long sequence in one piece, in the same order. No slot ever changes once it is
 * taken, so a roster never goes stale.
 */

const MOST_HASHES = 1 << 14;
const ENTRIES_PER_HASH = 64;

/** A cache of rosters by hash. When it is full, it starts afresh. */
export class Rosters {
  /** Pairs of a candidate's address and the four bytes that follow its hashed window. */
  readonly entries: Int32Array;
  /** For each place, the hash that last came there, and the range of `entries` that it has, which may be empty. */
  private readonly hashes: Int32Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  private used = 0;

  /** It holds about `capacity` candidates, which is a power of two. */
  constructor(capacity: number) {
    const places = Math.min(MOST_HASHES, Math.ceil(capacity / ENTRIES_PER_HASH));
    this.entries = new Int32Array(2 * places * ENTRIES_PER_HASH);
    this.hashes = new Int32Array(places);
    this.starts = new Int32Array(places);
    this.ends = new Int32Array(places);
  }

  /** A hash's place, or -1 the first time that it is asked for: a sequence that is walked only once needs no roster. */
  find(hash: number): number {
    const place = hash & (this.hashes.length - 1);
    if (this.hashes[place] === hash) return place;
    this.hashes[place] = hash;
    this.ends[place] = this.starts[place];
    return -1;
  }

  /** Gives a place room for `count` candidates, or as many as can fit. The caller fills it. */
  reserve(place: number, count: number): void {
    const size = Math.min(2 * count, this.entries.length);
    if (this.used + size > this.entries.length) {
      this.ends.set(this.starts);
      this.used = 0;
    }
    this.starts[place] = this.used;
    this.used += size;
    this.ends[place] = this.used;
  }
}
