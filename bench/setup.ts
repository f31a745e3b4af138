/** What the benchmarks run on: their memory limit, pairs, contenders and scratch folders. */
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { bundledManifest } from "../corpus/bundled.js";
import { corpusOfManifest } from "../corpus/manifest.js";
import type { Pair } from "../corpus/pair.js";
import { makeScratch } from "../files/scratch.js";

/** The memory limit of every benchmark. A cell that does not fit is `out-of-memory`. */
export const CAPPED = { maxMemory: 2 * 2 ** 30 };

/** The two 9 MB pairs of the `standard` corpus. */
export const LARGE_PAIRS = ["source", "elf"];

/** Returns the spec of a module in bench/contenders. */
export const contender = (name: string): string => fileURLToPath(new URL(`./contenders/${name}.js`, import.meta.url));

/** Returns the pairs of a bundled corpus, with the paths of their files. */
export const loadPairs = (corpus: string): Pair[] =>
  corpusOfManifest(bundledManifest(corpus), console.error).pairs.map((pair) => pair.load());

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = makeScratch();
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
