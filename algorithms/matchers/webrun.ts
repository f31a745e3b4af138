/**
 * The two range finders of webrun-vcs's "Delta Module" page. `every` indexes each offset of old under a polynomial
 * hash; `aligned` indexes whole blocks under rsync's two sums. Both try the candidates from the lowest offset up,
 * extend each both ways, and take the first longest at once. There is no cost test.
 *
 * Departures: a position tries at most `candidates` entries, since a long run of one byte is quadratic otherwise; and
 * the bytes themselves confirm a block, where `aligned` has a second hash before comparing them.
 */
import { MiB } from "../algorithm.js";
import { Bytes, matchBackward, matchForward } from "../bytes.js";
import { EditScript } from "../edit-script.js";
import { RabinKarp } from "../hashes/rabin-karp.js";
import type { RollingHash } from "../hashes/rolling.js";
import { Rollsum } from "../hashes/rollsum.js";
import { type Buckets, bitsFor, GOLDEN, sortIntoBuckets } from "./buckets.js";
import type { Matcher } from "./matcher.js";

type WebrunParams = { index: "every" | "aligned"; blockSize: number; candidates: number };

class Search {
  /** The best match at the current window: new[start, start + length) is old[from, ...). */
  start = 0;
  from = 0;
  length = 0;
  readonly window: RollingHash;
  private readonly step: number;
  private readonly shift: number;
  private readonly buckets: Buckets;

  constructor(
    private readonly old: Bytes,
    private readonly next: Bytes,
    private readonly params: WebrunParams,
  ) {
    const { blockSize, index } = params;
    this.window = index === "every" ? new RabinKarp(257, 0) : new Rollsum();
    this.step = index === "every" ? 1 : blockSize;
    const bucketOf = new Int32Array(Math.max(0, Math.floor((old.length - blockSize) / this.step) + 1));
    const bits = bitsFor(bucketOf.length, 4, 28);
    this.shift = 32 - bits;
    for (let i = 0; i < bucketOf.length; i++) {
      bucketOf[i] = this.bucketAt(old.array, i * this.step, i > 0 && this.step === 1);
    }
    this.buckets = sortIntoBuckets(bucketOf, 1 << bits);
  }

  bucketAt(bytes: Uint8Array, at: number, sliding: boolean): number {
    const { blockSize } = this.params;
    const hash = sliding
      ? this.window.slide(bytes[at - 1], bytes[at + blockSize - 1])
      : this.window.start(bytes, at, blockSize);
    return Math.imul(hash, GOLDEN) >>> this.shift;
  }

  find(bucket: number, at: number, pending: number): boolean {
    const { old, next, params } = this;
    const { starts, entries } = this.buckets;
    const end = Math.min(starts[bucket + 1], starts[bucket] + params.candidates);
    this.length = 0;
    for (let entry = starts[bucket]; entry < end; entry++) {
      const offset = entries[entry] * this.step;
      if (matchForward(old, offset, next, at, params.blockSize) < params.blockSize) continue;
      const back = matchBackward(old, offset, next, at, Math.min(pending, offset));
      const room = Math.min(old.length - offset, next.length - at);
      const toBeat = Math.max(0, this.length - back);
      if (toBeat >= room || old.array[offset + toBeat] !== next.array[at + toBeat]) continue;
      const length = back + matchForward(old, offset, next, at, room);
      if (length > this.length) {
        this.start = at - back;
        this.from = offset - back;
        this.length = length;
      }
    }
    return this.length > 0;
  }
}

export const webrunMatcher: Matcher<WebrunParams, EditScript> = {
  name: "webrun",
  description: "the webrun page's range finders: all candidates, extended both ways",
  format: "fossil",
  maxInputBytes: 512 * MiB,
  params: {
    index: {
      default: "every",
      values: ["every", "aligned"],
      description: "index every offset of old, or whole blocks",
    },
    blockSize: { default: 16, min: 1, max: 65536, description: "bytes hashed, and the shortest copy" },
    candidates: { default: 1024, min: 1, max: 2 ** 20, description: "most entries tried at one position" },
  },
  match(old, nextBytes, params) {
    const next = new Bytes(nextBytes);
    const script = new EditScript();
    const search = new Search(new Bytes(old), next, params);
    for (let at = 0; at + params.blockSize <= next.length; ) {
      if (search.find(search.bucketAt(next.array, at, at > script.covered), at, at - script.covered)) {
        script.insertUpTo(search.start);
        script.copyMerged(search.from, search.length);
        at = script.covered;
      } else {
        at++;
      }
    }
    script.insertUpTo(next.length);
    return script;
  },
};
