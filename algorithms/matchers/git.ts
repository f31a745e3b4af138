/**
 * git's delta search. Blocks of 16 bytes, counted from offset 1 of old, are indexed by their Rabin fingerprint. Each
 * byte of new is looked up as the last byte of a block; the longest match from that byte on wins, and is then extended
 * backward over the literals that have not yet been written out.
 */
import { Bytes, matchBackward, matchForward } from "../bytes.js";
import { EditScript } from "../edit-script.js";
import { MAX_COPY, MAX_INSERT } from "../formats/git.js";
import { RABIN_WINDOW as BLOCK, RabinFingerprint } from "../hashes/rabin.js";
import { type Buckets, bitsFor, sortIntoBuckets } from "./buckets.js";
import type { Matcher } from "./matcher.js";

const BUCKET_LIMIT = 64;
const GOOD_ENOUGH = 4096;
const MIN_MATCH = 4;

/** Cuts an overfull bucket down to the limit, keeping blocks spread evenly over old. */
function thinOut({ starts, entries }: Buckets, bucketOf: Int32Array): void {
  for (let bucket = 0; bucket + 1 < starts.length; bucket++) {
    const excess = starts[bucket + 1] - starts[bucket] - BUCKET_LIMIT;
    for (let entry = starts[bucket], owed = 0; excess > 0 && entry < starts[bucket + 1]; entry++) {
      for (owed += excess; owed > 0; owed -= BUCKET_LIMIT) bucketOf[entries[++entry]] = -1;
    }
  }
}

class Search {
  /** The best match so far. What is left of one that was too long for a single copy stays here. */
  from = 0;
  length = 0;
  private readonly buckets: Buckets;
  private readonly hashes: Int32Array;
  private readonly mask: number;

  constructor(
    private readonly old: Bytes,
    private readonly next: Bytes,
  ) {
    const fingerprint = new RabinFingerprint();
    const hashes = new Int32Array(Math.max(0, Math.floor((old.length - 1) / BLOCK)));
    const bucketOf = new Int32Array(hashes.length);
    this.mask = (1 << bitsFor(hashes.length >> 2, 4, 30)) - 1;
    for (let block = 0; block < hashes.length; block++) {
      hashes[block] = fingerprint.start(old.array, block * BLOCK + 1);
      // Of a row of equal blocks, only the first is kept.
      bucketOf[block] = block > 0 && hashes[block] === hashes[block - 1] ? -1 : hashes[block] & this.mask;
    }
    thinOut(sortIntoBuckets(bucketOf, this.mask + 1), bucketOf);
    this.buckets = sortIntoBuckets(bucketOf, this.mask + 1);
    this.hashes = this.buckets.entries.map((block) => hashes[block]);
  }

  improve(hash: number, at: number): void {
    const { old, next, hashes } = this;
    const { starts, entries } = this.buckets;
    const end = starts[(hash & this.mask) + 1];
    for (let entry = starts[hash & this.mask]; entry < end && this.length < GOOD_ENOUGH; entry++) {
      if (hashes[entry] !== hash) continue;
      const from = (entries[entry] + 1) * BLOCK;
      const length = matchForward(old, from, next, at, Math.min(old.length - from, next.length - at));
      if (length > this.length) {
        this.from = from;
        this.length = length;
      }
    }
  }
}

function match(oldBytes: Uint8Array, nextBytes: Uint8Array): EditScript {
  const old = new Bytes(oldBytes);
  const next = new Bytes(nextBytes);
  const script = new EditScript();
  const search = new Search(old, next);
  const window = new RabinFingerprint();
  for (let at = BLOCK, sliding = false; at < next.length; ) {
    search.improve(
      sliding ? window.slide(next.array[at - BLOCK], next.array[at]) : window.start(next.array, at - BLOCK + 1),
      at,
    );
    sliding = search.length < MIN_MATCH;
    if (sliding) {
      search.length = 0;
      at++;
      continue;
    }
    const back = matchBackward(old, search.from, next, at, Math.min(search.from, (at - script.covered) % MAX_INSERT));
    const length = Math.min(search.length + back, MAX_COPY);
    script.insertUpTo(at - back);
    script.copy(search.from - back, length);
    search.from += length - back;
    search.length -= length - back;
    at = script.covered;
  }
  script.insertUpTo(next.length);
  return script;
}

export const gitMatcher: Matcher<Record<string, never>, EditScript> = {
  name: "git",
  description: "git's encoder: Rabin fingerprints of 16-byte blocks",
  format: "git",
  match,
};
