/** Splits a plan's cells into shards, which can run on different machines. */
import { InputError } from "../../files/errors.js";
import type { Plan } from "../../record/results.js";

/** `index` counts from 1. */
export type Shard = NonNullable<Plan["shard"]>;

/**
 * Returns a filter that keeps the cells of one shard. Cells are numbered pair by pair. Times are compared within a
 * pair, so a timed run keeps each pair on one shard: largest first, each pair goes to the least loaded shard. If the
 * run measures only sizes, or has more shards than pairs, cells are assigned round-robin.
 */
export function inShard(
  { pairs, configs, settings }: Plan,
  { index, count }: Shard,
): (item: unknown, cell: number) => boolean {
  if (!Number.isInteger(index) || !Number.isInteger(count) || index < 1 || index > count) {
    throw new InputError(`there is no shard ${index}/${count}: shards count from 1`);
  }
  if (settings.sizesOnly || pairs.length < count) return (_, cell) => cell % count === index - 1;
  const loads = new Array<number>(count).fill(0);
  const mine = new Set<number>();
  // Add 1 MiB to each pair for starting its processes, which takes about as long as measuring that much data.
  const weights = pairs.map((pair, i) => ({ i, weight: pair.old.bytes + pair.new.bytes + 2 ** 20 }));
  for (const { i, weight } of weights.sort((a, b) => b.weight - a.weight)) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] += weight;
    if (lightest === index - 1) mine.add(i);
  }
  return (_, cell) => mine.has(Math.floor(cell / configs.length));
}
