/**
 * The matcher of Michael Zucchi's post "versioning, deltas and diffs" (2015), written from its prose.
 *
 * Every `hstep`-th position of old goes into a table under the cyclic hash of its `hsize` bytes. At each position of
 * new, all candidates are compared going forward, and the first longest becomes a copy if it has `minCopy` bytes.
 *
 * Departures: the hash's random table comes from `seed`, so that results repeat; and a probe sequence stops after
 * `probes` slots, because a string that occurs n times takes n^2 steps to index otherwise.
 */
import { MiB } from "../../algorithm.js";
import { Bytes } from "../../bytes.js";
import { EditScript } from "../../edit-script.js";
import { CyclicHash } from "../../hashes/cyclic.js";
import type { Matcher } from "../matcher.js";
import { Search } from "./search.js";
import { PositionTable } from "./table.js";

type DezParams = {
  hsize: number;
  hstep: number;
  minCopy: number;
  skip: number;
  selfCopy: boolean;
  seed: number;
  probes: number;
};

/** Positions are hashed and then added in batches of this many. */
const batch = new Int32Array(128);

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
    const stop = Math.min(end, bytes.length - hsize + 1);
    while (this.at < stop) {
      const left = stop - this.at;
      const count = left <= hstep ? 1 : Math.min(batch.length, Math.ceil(left / hstep));
      hash.sample(bytes, this.at, hstep, batch, count);
      table.addAll(batch, count, base + this.at, hstep);
      this.at += count * hstep;
    }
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
  const search = new Search(table, old, next, hsize);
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
