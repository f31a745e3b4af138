/**
 * The matcher of Michael Zucchi's post "versioning, deltas and diffs" (2015), written from its prose.
 *
 * Every `hstep`-th position of old goes into a table under the cyclic hash of its `hsize` bytes. At each position of
 * new, all candidates are compared going forward, and the first longest becomes a copy if it has `minCopy` bytes.
 *
 * Departures: the hash's random table comes from `seed`, so that results repeat; and a probe sequence stops after
 * `probes` slots, because a string that occurs n times takes n^2 steps to index otherwise.
 */
import { MiB } from "../algorithm.js";
import { Bytes, matchForward } from "../bytes.js";
import { EditScript } from "../edit-script.js";
import { CyclicHash } from "../hashes/cyclic.js";
import type { Matcher } from "./matcher.js";

type DezParams = {
  hsize: number;
  hstep: number;
  minCopy: number;
  skip: number;
  selfCopy: boolean;
  seed: number;
  probes: number;
};

const FULL_SLOTS = 1024;

/** Open addressing with double hashing, and no keys: whatever lies on a hash's probe sequence is a candidate. */
class PositionTable {
  /** Each position plus one, so that 0 is an empty slot. */
  readonly slots: Int32Array;
  readonly mask: number;
  private readonly logCount: number;
  /** Some hashes whose probe sequences are known to be full. It saves walking them again, and changes no result. */
  private readonly full = new Int32Array(FULL_SLOTS);

  constructor(
    count: number,
    readonly probes: number,
  ) {
    this.logCount = Math.min(28, 31 - Math.clz32(Math.max(count, 1)));
    this.slots = new Int32Array(4 << this.logCount);
    this.mask = this.slots.length - 1;
    // Slot i starts with a hash that belongs in another slot, so that nothing counts as full.
    this.full[0] = 1;
  }

  /** An odd stride visits every slot. */
  stride(hash: number): number {
    return ((hash >> this.logCount) | 1) & this.mask;
  }

  add(hash: number, position: number): void {
    const { slots, mask } = this;
    if (this.full[hash & (FULL_SLOTS - 1)] === hash) return;
    const stride = this.stride(hash);
    for (let slot = hash & mask, left = this.probes; left > 0; slot = (slot + stride) & mask, left--) {
      if (slots[slot] === 0) {
        slots[slot] = position + 1;
        return;
      }
    }
    this.full[hash & (FULL_SLOTS - 1)] = hash;
  }
}

/** Adds one file's sampled positions to the table, as far as it is asked to. */
class Indexer {
  private at = 0;
  private readonly hash: CyclicHash;

  constructor(
    private readonly table: PositionTable,
    private readonly bytes: Uint8Array,
    private readonly base: number,
    private readonly params: DezParams,
  ) {
    this.hash = new CyclicHash(params.hsize, params.seed);
  }

  addBefore(end: number): void {
    const { table, bytes, hash, base } = this;
    const { hsize, hstep } = this.params;
    let { at } = this;
    for (end = Math.min(end, bytes.length - hsize + 1); at < end; at += hstep) {
      let value = 0;
      if (at === 0 || hstep >= hsize) value = hash.start(bytes, at, hsize);
      else for (let i = at - hstep; i < at; i++) value = hash.slide(bytes[i], bytes[i + hsize]);
      table.add(value, base + at);
    }
    this.at = at;
  }
}

class Search {
  /** Where the last match starts, counting through old and then new. */
  address = 0;

  constructor(
    private readonly table: PositionTable,
    private readonly old: Bytes,
    private readonly next: Bytes,
  ) {}

  /** The length of the first longest match at `at`, or `floor` if none is longer than that. */
  longest(hash: number, at: number, floor: number): number {
    const { table, old, next } = this;
    const { slots, mask } = table;
    const stride = table.stride(hash);
    let best = floor;
    for (
      let slot = hash & mask, left = table.probes;
      left > 0 && slots[slot] !== 0;
      slot = (slot + stride) & mask, left--
    ) {
      const address = slots[slot] - 1;
      const source = address < old.length ? old : next;
      const from = address < old.length ? address : address - old.length;
      const room = Math.min(source.length - from, next.length - at);
      if (room <= best || source.array[from + best] !== next.array[at + best]) continue;
      const length = matchForward(source, from, next, at, room);
      if (length > best) {
        best = length;
        this.address = address;
      }
    }
    return best;
  }
}

function match(oldBytes: Uint8Array, nextBytes: Uint8Array, params: DezParams): EditScript {
  const { hsize, hstep, minCopy, skip, selfCopy } = params;
  const old = new Bytes(oldBytes);
  const next = new Bytes(nextBytes);
  const samples = ({ length }: Bytes): number => Math.max(0, Math.floor((length - hsize) / hstep) + 1);
  const table = new PositionTable(samples(old) + (selfCopy ? samples(next) : 0), params.probes);
  new Indexer(table, old.array, 0, params).addBefore(old.length);
  const output = selfCopy ? new Indexer(table, next.array, old.length, params) : undefined;

  const script = new EditScript();
  const search = new Search(table, old, next);
  const window = new CyclicHash(hsize, params.seed);
  for (let at = 0, sliding = false; at + hsize <= next.length; ) {
    const hash = sliding
      ? window.slide(next.array[at - 1], next.array[at + hsize - 1])
      : window.start(next.array, at, hsize);
    output?.addBefore(at);
    const length = search.longest(hash, at, minCopy - 1);
    sliding = length < minCopy;
    if (sliding) {
      at++;
      continue;
    }
    script.insertUpTo(at);
    if (search.address < old.length) script.copy(search.address, length);
    else script.copyNew(search.address - old.length, length);
    at += length + skip;
  }
  script.insertUpTo(next.length);
  return script;
}

export const dezMatcher: Matcher<DezParams, EditScript> = {
  name: "dez",
  description: "the DEZ post's encoder: a cyclic hash and a keyless open-addressed table",
  format: "dez",
  // The table stops growing at 2^30 slots, and with selfCopy two such files take three quarters of them.
  maxInputBytes: 384 * MiB,
  params: {
    hsize: { default: 6, min: 1, max: 1024, description: "bytes hashed at each position" },
    hstep: { default: 1, min: 1, max: 1024, description: "distance between the indexed positions" },
    minCopy: { default: 4, min: 1, max: 1024, description: "shortest match that becomes a copy" },
    skip: { default: 0, min: 0, max: 64, description: "bytes passed over after each copy; 1 is the 2015 post" },
    selfCopy: { default: false, description: "also copy from earlier output" },
    seed: { default: 1, min: 0, max: 2 ** 31 - 1, description: "seed of the hash's random table" },
    probes: { default: 1024, min: 1, max: 2 ** 20, description: "most slots visited for one hash" },
  },
  match,
};
