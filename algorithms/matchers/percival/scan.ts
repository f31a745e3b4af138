/** bsdiff's pass over new. A region is a stretch of new laid over old at one shift, where most bytes agree. */
import { Bytes } from "../../bytes.js";
import { EditScript } from "../../edit-script.js";
import { GRAM } from "./grams.js";
import { Lookup } from "./lookup.js";

/** A match opens a region if it has more than this many bytes that the open region gets wrong. */
const MARGIN = GRAM - 1;
/** The bytes that may be compared before the scan hurries: so many, and so many more for each byte of the files. */
const FREE_WORK = 2 ** 28;
const WORK_PER_BYTE = 64;
/** In a hurry, a match of this length opens a region if it is any better than the open one. */
const LONG_MATCH = 256;

export class Scan {
  private readonly script = new EditScript();
  private readonly old: Uint8Array;
  private readonly next: Uint8Array;
  private readonly lookup: Lookup;
  private budget: number;
  /** Whether the budget ran out, after which the results may differ from bsdiff's. */
  hurried = false;
  /** The position in new, and the length of its match. */
  private at = 0;
  private length = 0;
  /** The open region starts at `script.covered` in new, and this much later in old. */
  private shift = 0;
  /** Where in new the match that opened it starts. */
  private opened = 0;

  constructor(old: Uint8Array, next: Uint8Array) {
    const files = [new Bytes(old), new Bytes(next)];
    this.old = files[0].array;
    this.next = files[1].array;
    this.lookup = new Lookup(files[0], files[1]);
    this.budget = FREE_WORK + WORK_PER_BYTE * (old.length + next.length);
  }

  run(): EditScript {
    while (this.at < this.next.length) if (this.advance()) this.closeRegion();
    // bsdiff's last triple seeks to the last match, though nothing follows.
    if (this.next.length > 0) this.script.copyDiff(this.lookup.from, 0);
    return this.script;
  }

  /** Moves past the last match to the next that settles anything. False if that one only continues the open region. */
  private advance(): boolean {
    const { old, next, shift, lookup } = this;
    const overOld = old.length - shift;
    let score = 0;
    let skipped = false;
    this.at += this.length;
    for (let scored = this.at; this.at < next.length; this.at++) {
      const { at } = this;
      if (lookup.compared > this.budget) this.hurried = lookup.trueOrder = true;
      const agrees = at < overOld && old[at + shift] === next[at];
      // A short match whose first byte disagrees can neither equal the score nor beat it by the margin.
      if (!agrees && lookup.surelyShort(at)) {
        skipped = true;
        continue;
      }
      // Skipped matches still count toward the score, and the last of them reaches furthest.
      const reached = skipped ? at - 1 + lookup.find(at - 1) : 0;
      skipped = false;
      const length = lookup.find(at);
      this.length = length;
      for (const end = Math.min(Math.max(reached, at + length), overOld); scored < end; scored++) {
        if (old[scored + shift] === next[scored]) score++;
      }
      if (length === score && length > 0) return false;
      if (length > score + MARGIN || (this.hurried && length >= LONG_MATCH)) return true;
      if (agrees) score--;
    }
    return true;
  }

  /** Writes one triple: the open region as far as it pays, and literals up to where the match's own region starts. */
  private closeRegion(): void {
    const { script, at } = this;
    const start = script.covered;
    const shift = this.lookup.from - at;
    let end = this.extendForward(start);
    let nextStart = at < this.next.length ? this.extendBackward(this.hurried ? this.opened : start, shift) : at;
    if (end > nextStart) end = nextStart = this.bestCut(nextStart, end, shift);
    script.copyDiff(start + this.shift, end - start);
    script.insertUpTo(nextStart);
    // Regions that keep reaching back over the same bytes are quadratic too. Each is read up to four times.
    this.budget -= 4 * (at - start);
    this.shift = shift;
    this.opened = at;
  }

  /** The earliest end for the open region with the most agreements over disagreements. */
  private extendForward(start: number): number {
    const { old, next, shift } = this;
    const limit = Math.min(this.at, old.length - shift);
    let end = start;
    for (let i = start, lead = 0; i < limit; i++) {
      lead += old[i + shift] === next[i] ? 1 : -1;
      if (lead > 0) {
        lead = 0;
        end = i + 1;
      }
    }
    return end;
  }

  /** Likewise the latest start, from `earliest` on, for the match's region. */
  private extendBackward(earliest: number, shift: number): number {
    const { old, next } = this;
    const limit = Math.max(earliest, -shift);
    let start = this.at;
    for (let i = start - 1, lead = 0; i >= limit; i--) {
      lead += old[i + shift] === next[i] ? 1 : -1;
      if (lead > 0) {
        lead = 0;
        start = i;
      }
    }
    return start;
  }

  /** The earliest point of an overlap at which handing over to `nextShift` gives the most agreements. */
  private bestCut(from: number, to: number, nextShift: number): number {
    const { old, next, shift } = this;
    let cut = from;
    for (let i = from, lead = 0; i < to; i++) {
      if (old[i + shift] === next[i]) lead++;
      if (old[i + nextShift] === next[i]) lead--;
      if (lead > 0) {
        lead = 0;
        cut = i + 1;
      }
    }
    return cut;
  }
}
