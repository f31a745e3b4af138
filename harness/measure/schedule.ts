/** Splits a run into blocks of pairs, which are measured one after another, and a block's configs into batches, which are timed together. */
import { groupBy } from "../../statistics/group.js";
import type { Config } from "../runtimes/contender.js";
import type { BenchmarkCase } from "./benchmark-case.js";

/**
 * Limits on a block. Its patches are all on disk at once, and none of its cells is complete until its end. Its pairs share
 * workers, so they must be similar in size: a worker that showed no threads on a small pair is pinned to one core.
 */
const BLOCK = { bytes: 2 ** 23, cells: 1000, sizeFactor: 4 };
/** In a larger batch, a config's sample would be too far from the reference's to meet the same noise. */
const BATCH_CONFIGS = 12;
/** What a worker holds before it does anything. */
const WORKER_BYTES = 60e6;

/** Adds items to the last group while `fits` allows it. */
function gather<T>(items: T[], fits: (group: T[]) => boolean): T[][] {
  const groups: T[][] = [];
  for (const item of items) {
    const last = groups.at(-1);
    if (last && fits([...last, item])) last.push(item);
    else groups.push([item]);
  }
  return groups;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Each block is a list of pairs, and each pair the list of its cases. The smallest come first. */
export function blocksOf(cases: BenchmarkCase[], mostPairs: number): BenchmarkCase[][][] {
  const pairs = [...groupBy(cases, ({ pair }) => pair).values()].sort(([a], [b]) => a.inputBytes - b.inputBytes);
  return gather(pairs, (block) => {
    const sizes = block.map(([benchmark]) => benchmark.inputBytes);
    const alike = Math.max(...sizes) <= BLOCK.sizeFactor * Math.max(2 ** 15, sizes[0]);
    return alike && block.length <= mostPairs && sum(sizes) <= BLOCK.bytes && block.flat().length <= BLOCK.cells;
  });
}

/** Each batch starts with the reference, and has at least one other config where there is one. */
export function batchesOf(cases: BenchmarkCase[], reference: Config, memoryBytes: number): Config[][] {
  const bytes = new Map<Config, number>();
  for (const { config, highestBytes, inputBytes } of cases)
    bytes.set(config, Math.max(bytes.get(config) ?? 0, highestBytes, WORKER_BYTES + 2 * inputBytes));
  const others = [...bytes.keys()].filter((config) => config !== reference);
  const fits = (batch: Config[]): boolean =>
    batch.length < BATCH_CONFIGS && sum([reference, ...batch].map((config) => bytes.get(config) ?? 0)) <= memoryBytes;
  return others.length > 0 ? gather(others, fits).map((batch) => [reference, ...batch]) : [[reference]];
}
