import { InputError } from "../../files/errors.js";
import type { Plan } from "../../record/results.js";

/** `index` counts from 1. */
export type Shard = NonNullable<Plan["shard"]>;

/**
 * Says which cells, numbered pair by pair, belong to a shard. Times are compared within a pair, so a timed run deals
 * out whole pairs, the largest first, each to the shard with the least so far. With more shards than pairs, and for
 * sizes alone, cells are dealt out in turn.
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
  // Even a tiny pair costs its processes, which take about as long as a megabyte does.
  const weights = pairs.map((pair, i) => ({ i, weight: pair.old.bytes + pair.new.bytes + 2 ** 20 }));
  for (const { i, weight } of weights.sort((a, b) => b.weight - a.weight)) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] += weight;
    if (lightest === index - 1) mine.add(i);
  }
  return (_, cell) => mine.has(Math.floor(cell / configs.length));
}
