import type { GramIndex } from "./gram-index.js";

export const NO_ADDRESS = -1;
/** A walk gives up on a bucket after this many strangers in a row, since a common string may share it. */
export const MAX_STRANGERS = 128;

/** One bucket's part in a walk. */
class Lane {
  /** Where its next match would start. */
  address = NO_ADDRESS;
  gaveUp = false;
  private bucket = 0;
  private tag = 0;
  private place = 0;

  /** It follows the string that lies `ahead` bytes into a match. */
  constructor(
    private readonly index: GramIndex,
    private readonly ahead: number,
  ) {}

  begin(here: number): void {
    const { index } = this;
    const hash = index.hashAt(here + this.ahead);
    this.bucket = index.bucketOf(hash);
    this.tag = index.tagOf(hash);
    this.moveBefore(here);
  }

  moveBefore(address: number): void {
    this.place = this.index.firstFrom(this.bucket, address + this.ahead);
    this.step();
  }

  step(): void {
    const { index, tag } = this;
    const { entries, tagMask } = index;
    const first = index.starts[this.bucket];
    const stop = Math.max(first, this.place - MAX_STRANGERS);
    let place = this.place - 1;
    while (place >= stop && (entries[place] & tagMask) !== tag) place--;
    this.place = place;
    this.gaveUp = place < stop && stop > first;
    this.address = place < stop ? NO_ADDRESS : Math.max(NO_ADDRESS, index.addressOf(entries[place]) - this.ahead);
  }
}

/**
 * Goes back through the earlier addresses that are likely to match one in new, nearest first. An index with a stride
 * holds one of every so many strings of a match, so the walk merges the buckets of that many strings.
 */
export class Walk {
  /** It can find every match of this length. */
  readonly sureLength: number;
  private readonly lanes: Lane[];
  private windowStart = 0;

  constructor(
    index: GramIndex,
    private readonly oldLength: number,
  ) {
    this.lanes = Array.from({ length: 1 << index.strideBits }, (_, ahead) => new Lane(index, ahead));
    this.sureLength = index.gram + this.lanes.length - 1;
  }

  /** There must be `sureLength` bytes from `here` on. Output before `windowStart` is passed over. */
  begin(here: number, windowStart: number): void {
    const { lanes } = this;
    this.windowStart = windowStart;
    for (let i = 0; i < lanes.length; i++) lanes[i].begin(here);
  }

  /** Whether it ended with addresses left unseen. */
  get gaveUp(): boolean {
    const { lanes } = this;
    for (let i = 0; i < lanes.length; i++) if (lanes[i].gaveUp) return true;
    return false;
  }

  next(): number {
    const { lanes, oldLength } = this;
    let nearest = lanes[0];
    for (let i = 1; i < lanes.length; i++) if (lanes[i].address > nearest.address) nearest = lanes[i];
    const { address } = nearest;
    if (address >= oldLength && address < this.windowStart) {
      nearest.moveBefore(oldLength);
      return this.next();
    }
    if (address !== NO_ADDRESS) nearest.step();
    return address;
  }
}
