import { type Bytes, matchForward } from "../../bytes.js";
import { Rosters } from "./rosters.js";
import { LARGE_TABLE, type PositionTable } from "./table.js";

/** A roster is made only where it saves a walk of this many slots. */
const LONG_WALK = 16;
/** The rosters add at most a sixteenth to the table's size. */
const SLOTS_PER_ROSTER_ENTRY = 32;

/** The four bytes at a position, with zeros for any past the end. */
function wordAt({ array, view, length }: Bytes, at: number): number {
  if (at + 4 <= length) return view.getInt32(at, true);
  let word = 0;
  for (let i = length - 1; i >= at; i--) word = (word << 8) | array[i];
  return word;
}

/** Keeps a word's first `count` bytes. */
function firstBytes(count: number): number {
  return count <= 0 ? 0 : count >= 4 ? -1 : (1 << (8 * count)) - 1;
}

/** Compares a position of new with every candidate on its hash's probe sequence, in order. */
export class Search {
  /** Where the last match starts, counting through old and then new. */
  address = 0;
  private best = 0;
  private rosters: Rosters | undefined = undefined;

  constructor(
    private readonly table: PositionTable,
    private readonly old: Bytes,
    private readonly next: Bytes,
    private readonly hsize: number,
  ) {}

  /** The length of the first longest match at `at`, or `floor` if none is longer than that. */
  longest(hash: number, at: number, floor: number): number {
    const { probes, slots, mask } = this.table;
    if (slots[hash & mask] === 0) return floor;
    const direct = slots.length < LARGE_TABLE ? probes : Math.min(probes, LONG_WALK);
    this.best = floor;
    if (this.walk(hash, at, 0, direct) === direct && direct < probes) this.finishLongWalk(hash, at);
    return this.best;
  }

  /** Tries the slots from step `steps` up to `limit` or an empty one, and returns the step at which it stopped. */
  private walk(hash: number, at: number, steps: number, limit: number): number {
    const { table } = this;
    const { slots, mask } = table;
    const stride = table.stride(hash);
    for (let slot = (hash + Math.imul(steps, stride)) & mask; steps < limit; slot = (slot + stride) & mask, steps++) {
      const entry = slots[slot];
      if (entry === 0) break;
      this.consider(entry - 1, at);
    }
    return steps;
  }

  private consider(address: number, at: number): void {
    const { old, next, best } = this;
    const source = address < old.length ? old : next;
    const from = address < old.length ? address : address - old.length;
    const room = Math.min(source.length - from, next.length - at);
    if (room <= best || source.array[from + best] !== next.array[at + best]) return;
    const length = matchForward(source, from, next, at, room);
    if (length > best) {
      this.best = length;
      this.address = address;
    }
  }

  /** With `selfCopy` a sequence can outgrow its roster, so the walk goes on from the roster's end. */
  private finishLongWalk(hash: number, at: number): void {
    this.rosters ??= new Rosters(this.table.slots.length / SLOTS_PER_ROSTER_ENTRY);
    const { rosters } = this;
    const place = rosters.find(hash);
    const listed = place < 0 ? 0 : this.tryRoster(rosters, place, at);
    const walked = this.walk(hash, at, LONG_WALK + listed, this.table.probes) - LONG_WALK - listed;
    if (place >= 0 && walked >= Math.max(LONG_WALK, listed)) this.writeRoster(rosters, place, hash, listed + walked);
  }

  /** Most candidates are seen to be no longer than the best from their word alone. Returns how many there are. */
  private tryRoster({ entries, starts, ends }: Rosters, place: number, at: number): number {
    const word = wordAt(this.next, at + this.hsize);
    const end = ends[place];
    let mustMatch = firstBytes(this.best + 1 - this.hsize);
    for (let i = starts[place]; i < end; i += 2) {
      if (((entries[i + 1] ^ word) & mustMatch) !== 0) continue;
      this.consider(entries[i], at);
      mustMatch = firstBytes(this.best + 1 - this.hsize);
    }
    return (end - starts[place]) >> 1;
  }

  private writeRoster(rosters: Rosters, place: number, hash: number, count: number): void {
    const { table, old, next, hsize } = this;
    const { entries, starts, ends } = rosters;
    rosters.reserve(place, count);
    for (let i = starts[place], steps = LONG_WALK; i < ends[place]; i += 2, steps++) {
      const address = table.slots[table.slotAfter(hash, steps)] - 1;
      entries[i] = address;
      entries[i + 1] = address < old.length ? wordAt(old, address + hsize) : wordAt(next, address - old.length + hsize);
    }
  }
}
