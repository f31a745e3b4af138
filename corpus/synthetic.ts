/** Generated pairs, each with one kind of change. Old is random, so only a delta can make new any smaller. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../statistics/random.js";
import { cached } from "./cache.js";
import { describeSide } from "./input.js";
import { type CorpusSource, makePair, type Pair } from "./pair.js";

/** Raise this whenever a generator's output changes. */
const VERSION = "1";
/** The mean length of an insert or a delete, and the length of a moved block. */
const EDIT_BYTES = 64;
const BLOCK_BYTES = 1024;
const LONGEST_RUN = 8192;

/** `rate` is the share of the bytes that the change touches. */
type Generator = (random: Random, size: number, rate: number) => [old: Uint8Array, next: Uint8Array];

/** Calls `edit` at random places, in order. It returns the bytes to put there, and how many of old's they replace. */
function splice(
  old: Uint8Array,
  random: Random,
  rate: number,
  edit: (length: number) => [Uint8Array, number],
): Uint8Array {
  const places = Float64Array.from({ length: Math.ceil((old.length * rate) / EDIT_BYTES) }, () =>
    random.below(old.length),
  ).sort();
  const parts: Uint8Array[] = [];
  let at = 0;
  for (const place of places) {
    const [added, removed] = edit(1 + random.below(2 * EDIT_BYTES - 1));
    parts.push(old.subarray(at, place), added);
    at = Math.max(at, place) + removed;
  }
  return Buffer.concat([...parts, old.subarray(at)]);
}

export const GENERATORS: Record<string, Generator> = {
  inserts(random, size, rate) {
    const old = random.bytes(size);
    return [old, splice(old, random, rate, (length) => [random.bytes(length), 0])];
  },
  deletes(random, size, rate) {
    const old = random.bytes(size);
    return [old, splice(old, random, rate, (length) => [new Uint8Array(0), length])];
  },
  moves(random, size, rate) {
    const old = random.bytes(size);
    const blocks = Array.from({ length: Math.ceil(size / BLOCK_BYTES) }, (_, i) => ({
      start: i * BLOCK_BYTES,
      rank: i,
    }));
    for (const block of random.shuffled(blocks).slice(0, Math.ceil(blocks.length * rate)))
      block.rank = random.below(blocks.length) + 0.5;
    return [
      old,
      Buffer.concat(
        blocks.sort((a, b) => a.rank - b.rank).map(({ start }) => old.subarray(start, start + BLOCK_BYTES)),
      ),
    ];
  },
  scattered(random, size, rate) {
    const old = random.bytes(size);
    const next = old.slice();
    for (let left = Math.ceil(size * rate); left > 0; left--) next[random.below(size)] ^= 1 + random.below(255);
    return [old, next];
  },
  /** Like a program that is linked again: a little code goes in, and every address past it moves by that much. */
  addresses(random, size, rate) {
    const old = random.bytes(size);
    const next = old.slice();
    const [oldView, nextView] = [new DataView(old.buffer), new DataView(next.buffer)];
    const place = size >> 3;
    for (let at = 0; at + 4 <= size; at += 4) {
      if (random.word() >= rate * 2 ** 32) continue;
      const address = random.below(size);
      oldView.setUint32(at, address, true);
      nextView.setUint32(at, address < place ? address : address + EDIT_BYTES, true);
    }
    return [old, Buffer.concat([next.subarray(0, place), random.bytes(EDIT_BYTES), next.subarray(place)])];
  },
  runs(random, size, rate) {
    const old = new Uint8Array(size);
    for (let at = 0, end = 0; at < size; at = end) {
      end = at + 1 + random.below(LONGEST_RUN);
      old.fill(random.below(2) * random.below(256), at, end);
    }
    return [old, splice(old, random, rate, (length) => [new Uint8Array(length).fill(random.below(256)), EDIT_BYTES])];
  },
  unrelated: (random, size) => [random.bytes(size), random.bytes(size)],
};

export interface SyntheticOptions {
  sizes: number[];
  rates: number[];
  seeds: number[];
}

function load(name: string, kind: string, size: number, rate: number, seed: number): Pair {
  const folder = cached(["synthetic", VERSION, kind, `${size} ${rate} ${seed}`], (scratch) => {
    const [old, next] = GENERATORS[kind](new Random(seed), size, rate);
    mkdirSync(join(scratch, "pair"));
    writeFileSync(join(scratch, "pair", "old"), old);
    writeFileSync(join(scratch, "pair", "new"), next);
    return join(scratch, "pair");
  });
  return makePair(name, kind, describeSide(join(folder, "old"), "old"), describeSide(join(folder, "new"), "new"));
}

/** A pair is named for its kind, and for each setting that has several values. */
export function syntheticCorpus(kinds: string[], { sizes, rates, seeds }: SyntheticOptions): CorpusSource {
  const part = (values: number[], key: string, value: number): string => (values.length > 1 ? `-${key}${value}` : "");
  const pairs = kinds.flatMap((kind) =>
    sizes.flatMap((size) =>
      rates.flatMap((rate) =>
        seeds.map((seed) => {
          const name = kind + part(sizes, "", size) + part(rates, "rate", rate) + part(seeds, "seed", seed);
          return { name, kind, load: () => load(name, kind, size, rate, seed) };
        }),
      ),
    ),
  );
  return { name: "synthetic", version: VERSION, pairs };
}
