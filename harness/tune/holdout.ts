import type { Pair } from "../../corpus/pair.js";
import { Random } from "../../corpus/random.js";
import { groupBy } from "../../reports/group.js";
import type { PairRecord } from "../../reports/record/results.js";

type Sized = Pick<PairRecord, "name" | "group"> & Record<"old" | "new", Pick<Pair["old"], "bytes">>;

/**
 * The names of the pairs to leave out of a search: a third of the groups, since a pair's relatives would give it away.
 * A single history is split pair by pair. A limit on memory binds on the largest pair, so `keepLargest` keeps it in.
 */
export function chooseHeldOut(pairs: Sized[], seed: number, keepLargest: boolean): string[] {
  const groups = [...groupBy(pairs, ({ name, group }) => group ?? name).values()];
  const units = groups.length > 1 ? groups : pairs.map((pair) => [pair]);
  if (units.length < 2) return [];
  const bytes = (pair: Sized): number => pair.old.bytes + pair.new.bytes;
  const largest = pairs.reduce((a, b) => (bytes(b) > bytes(a) ? b : a));
  return new Random(seed)
    .shuffled(units)
    .filter((unit) => !(keepLargest && unit.includes(largest)))
    .slice(0, Math.max(1, Math.floor(units.length / 3)))
    .flatMap((unit) => unit.map(({ name }) => name));
}
