/**
 * An LZ77 matcher over old and new together, in the manner of VCDIFF's encoders. RFC 3284 prescribes no search.
 *
 * Each position has three sources of candidates: the places in old where recent copies would resume after a small
 * edit; hash chains over samples of old; and hash chains over the parts of the window that were searched before.
 * The one that saves most is taken, unless the next position has a better one. It is then extended backward, over
 * literals and over any shorter copies that it turns out to cover.
 */
import { Bytes, matchBackward, matchForward } from "../../bytes.js";
import { COPY, COPY_NEW, EditScript, RUN } from "../../edit-script.js";
import { NEAR_SLOTS } from "../../formats/vcdiff/address-cache.js";
import { sizeFitsCopyOpcode } from "../../formats/vcdiff/code-table.js";
import { MAX_WINDOW } from "../../formats/vcdiff/layout.js";
import { varintSize } from "../../formats/writer.js";
import { bitsFor, GOLDEN } from "../buckets.js";
import type { Matcher } from "../matcher.js";

type VcdiffParams = { level: number; window: number; checksum: boolean };

/** How hard each level looks: the widest gap between samples of old, chain depths, and the length that ends a search. */
const LEVELS = [
  { step: 32, oldDepth: 1, newDepth: 1, enough: 8 },
  { step: 16, oldDepth: 2, newDepth: 2, enough: 16 },
  { step: 8, oldDepth: 4, newDepth: 4, enough: 32 },
  { step: 6, oldDepth: 6, newDepth: 6, enough: 48 },
  { step: 4, oldDepth: 8, newDepth: 8, enough: 64 },
  { step: 3, oldDepth: 16, newDepth: 16, enough: 96 },
  { step: 2, oldDepth: 24, newDepth: 24, enough: 128 },
  { step: 1, oldDepth: 32, newDepth: 32, enough: 192 },
  { step: 1, oldDepth: 64, newDepth: 64, enough: 256 },
];
type Level = (typeof LEVELS)[number];

/** Old is sampled densely until it has this many samples: so few are cheap to index. */
const DENSE_SAMPLES = 1 << 16;
/** Chains over new reach this far back. Their heads reach further. */
const RING = 1 << 18;
/** Each position needs this many bytes ahead to be hashed. */
const LOOKAHEAD = 8;
/** From this length on, a copy from old is taken as a sign of where the two files line up. */
const LONG_COPY = 16;
/** For this many positions after a copy, this many bytes of old past its end are searched directly. */
const RESYNC_TRIES = 2;
const RESYNC_REACH = 32;
const MIN_MATCH = 4;
const LONG_LITERALS = 256;
/** How far a copy may reach back over edits that are already made. */
const MAX_RETRACT = 1024;

class Search {
  /** The best edit found since `gain` was last lowered, and the bytes that it saves. */
  kind = COPY;
  from = 0;
  start = 0;
  length = 0;
  gain = 0;
  windowStart = 0;
  windowEnd = 0;

  private readonly step: number;
  /** Keeps the bytes of a window's second word that count in old's hash. Where samples are dense, it hashes fewer. */
  private readonly tailMask: number;
  private readonly oldShift: number;
  /** Heads and links hold an index plus one, so that 0 ends a chain. */
  private readonly oldHeads: Int32Array;
  private readonly oldLinks: Int32Array;
  private readonly newShift: number;
  private readonly newHeads: Int32Array;
  private readonly newLinks: Int32Array;
  /** Recent addresses, as the format's near cache will hold them. */
  private readonly near = new Int32Array(NEAR_SLOTS);
  private nearCursor = 0;
  /** Offset in old minus position in new, for the last two long copies. */
  private alignment = 0;
  private earlierAlignment = 0;
  /** Where in old the last long copy ended. */
  private resumeAt = 0;

  constructor(
    readonly old: Bytes,
    readonly next: Bytes,
    private readonly level: Level,
  ) {
    const step = Math.max(1, Math.min(level.step, Math.ceil(old.length / DENSE_SAMPLES)));
    const samples = Math.max(0, Math.floor((old.length - LOOKAHEAD) / step) + 1);
    const oldBits = bitsFor(samples, 4, 26);
    const newBits = bitsFor(next.length, 4, 17);
    this.step = step;
    this.tailMask = old.length <= DENSE_SAMPLES ? 0xff : -1;
    this.oldShift = 32 - oldBits;
    this.oldHeads = new Int32Array(1 << oldBits);
    this.oldLinks = new Int32Array(samples);
    this.newShift = 32 - newBits;
    this.newHeads = new Int32Array(1 << newBits);
    this.newLinks = new Int32Array(Math.min(RING, next.length));
    this.indexOld();
  }

  private oldBucket({ view }: Bytes, at: number): number {
    const tail = Math.imul(view.getInt32(at + 4, true) & this.tailMask, 0x85ebca6b);
    return (Math.imul(view.getInt32(at, true), GOLDEN) + tail) >>> this.oldShift;
  }

  /** Goes backward, so that a chain starts at the lowest offset, which on repetitive data has the longest match. */
  private indexOld(): void {
    const { old, oldHeads, oldLinks, step } = this;
    for (let sample = oldLinks.length - 1; sample >= 0; sample--) {
      const bucket = this.oldBucket(old, sample * step);
      oldLinks[sample] = oldHeads[bucket];
      oldHeads[bucket] = sample + 1;
    }
  }

  /** Adds a position of new to its chain, and returns the chain as it was. */
  indexNew(at: number): number {
    const bucket = Math.imul(this.next.view.getInt32(at, true), GOLDEN) >>> this.newShift;
    const head = this.newHeads[bucket];
    this.newLinks[at & (RING - 1)] = head;
    this.newHeads[bucket] = at + 1;
    return head;
  }

  /** Looks for an edit at `at` that saves more than the best so far. Literals are pending from `pending` on. */
  improve(at: number, pending: number): void {
    const { old, next, level, step } = this;
    const word = next.view.getInt32(at, true);
    if (word === Math.imul(word & 255, 0x01010101)) this.tryRun(at);
    this.tryOld(at + this.alignment, at, word, pending);
    this.tryOld(at + this.earlierAlignment, at, word, pending);
    if (at - pending < RESYNC_TRIES) this.resync(at, word, pending);
    let link = this.indexNew(at);
    if (this.length >= level.enough) return;

    let sample = this.oldHeads[this.oldBucket(next, at)];
    for (let left = level.oldDepth; sample > 0 && left > 0; left--, sample = this.oldLinks[sample - 1]) {
      this.tryOld((sample - 1) * step, at, word, pending);
    }
    for (let left = level.newDepth; link > this.windowStart && left > 0; left--) {
      const from = link - 1;
      if (next.view.getInt32(from, true) === word) {
        this.weigh(next, from, at, Math.min(at - pending, from - this.windowStart), old.length);
      }
      link = at - from < RING ? this.newLinks[from & (RING - 1)] : 0;
    }
  }

  /** After a short insert or delete, old goes on just past the end of the last long copy. */
  private resync(at: number, word: number, pending: number): void {
    const { view, length } = this.old;
    const tail = this.next.view.getInt32(at + 4, true);
    for (let from = this.resumeAt, end = Math.min(from + RESYNC_REACH, length - LOOKAHEAD); from <= end; from++) {
      if (view.getInt32(from, true) === word && view.getInt32(from + 4, true) === tail) {
        this.weigh(this.old, from, at, Math.min(at - pending, from), 0);
      }
    }
  }

  private tryOld(from: number, at: number, word: number, pending: number): void {
    const { old } = this;
    if (from >= 0 && from + MIN_MATCH <= old.length && old.view.getInt32(from, true) === word) {
      this.weigh(old, from, at, Math.min(at - pending, from), 0);
    }
  }

  private tryRun(at: number): void {
    const length = 1 + matchForward(this.next, at, this.next, at + 1, this.windowEnd - at - 1);
    this.offer(RUN, 0, at, length, length - 2 - varintSize(length));
  }

  /** `base` is where `source` starts in the address space. */
  private weigh(source: Bytes, from: number, at: number, reach: number, base: number): void {
    const { next, near } = this;
    const back = matchBackward(source, from, next, at, reach);
    const length = back + matchForward(source, from, next, at, Math.min(source.length - from, this.windowEnd - at));
    if (length - 2 <= this.gain) return;
    const address = base + from - back;
    let value = Math.min(address, this.old.length + at - back - address);
    for (let slot = 0; slot < NEAR_SLOTS; slot++)
      if (address >= near[slot]) value = Math.min(value, address - near[slot]);
    const cost = varintSize(value) + (sizeFitsCopyOpcode(length) ? 1 : 1 + varintSize(length));
    this.offer(source === next ? COPY_NEW : COPY, from - back, at - back, length, length - cost);
  }

  private offer(kind: number, from: number, start: number, length: number, gain: number): void {
    if (gain <= this.gain) return;
    this.kind = kind;
    this.from = from;
    this.start = start;
    this.length = length;
    this.gain = gain;
  }

  /** Adds the best edit to the script. */
  commit(script: EditScript): void {
    const { kind, from, start, next } = this;
    const end = start + this.length;
    script.insertUpTo(start);
    if (kind !== RUN) {
      const reach = Math.min(MAX_RETRACT, start - this.windowStart, kind === COPY ? from : from - this.windowStart);
      script.retract(start - matchBackward(kind === COPY ? this.old : next, from, next, start, reach));
    }
    const extendedFrom = from - (start - script.covered);
    this.near[this.nearCursor++ % NEAR_SLOTS] = extendedFrom + (kind === COPY ? 0 : this.old.length);
    script.push(kind, extendedFrom, end - script.covered);
    if (kind === COPY && from - start !== this.alignment && this.length >= LONG_COPY) {
      this.earlierAlignment = this.alignment;
      this.alignment = from - start;
    }
    if (kind === COPY && this.length >= LONG_COPY) this.resumeAt = from + this.length;
    this.gain = 0;
    this.length = 0;
  }
}

function matchWindow(search: Search, script: EditScript, { enough }: Level): void {
  const last = search.windowEnd - LOOKAHEAD;
  for (let at = script.covered; at <= last; ) {
    // A copy inside a long row of literals must also pay for the opcode and length of the row's second part.
    search.gain = at - script.covered >= LONG_LITERALS ? 4 : 0;
    search.improve(at++, script.covered);
    if (search.length === 0) continue;
    // Lazy matching: go on for as long as the next position does better.
    for (let gain = 0; search.gain > gain && search.length < enough && at <= last; at++) {
      gain = search.gain;
      search.improve(at, script.covered);
    }
    search.commit(script);
    // The inside of a long copy can be found where it came from, so only a short one is indexed.
    if (script.covered - at < enough)
      for (const end = Math.min(script.covered, last); at < end; at++) search.indexNew(at);
    at = script.covered;
  }
  script.insertUpTo(search.windowEnd);
}

export const vcdiffMatcher: Matcher<VcdiffParams, EditScript> = {
  name: "vcdiff",
  description: "LZ77 over old and new together, with lazy matching",
  format: "vcdiff",
  params: {
    level: { default: 3, min: 1, max: LEVELS.length, description: "how hard it searches" },
    window: { default: MAX_WINDOW, min: 16, max: MAX_WINDOW, description: "bytes of new in each window" },
    checksum: { default: false, description: "add xdelta3's Adler-32 to each window" },
  },
  validate: (params: VcdiffParams & { format?: string }) =>
    params.checksum && params.format !== "vcdiff" ? "checksum=true needs format=vcdiff" : undefined,
  writeOptions: ({ window, checksum }) => ({ window, checksum }),
  match(old, next, { level, window }) {
    const script = new EditScript();
    const search = new Search(new Bytes(old), new Bytes(next), LEVELS[level - 1]);
    while (script.covered < next.length) {
      search.windowStart = script.covered;
      search.windowEnd = Math.min(next.length, script.covered + window);
      matchWindow(search, script, LEVELS[level - 1]);
    }
    return script;
  },
};
