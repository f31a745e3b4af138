/** Finds the sweeps in a run: sets of configs that differ only in one or two parameters. */

import type { Cell } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import { commonSize } from "./comparable-sets.js";
import type { ConfigResults, Dataset } from "./dataset.js";

type Value = Cell["params"][string];

export interface Sweep {
  /** One or two parameters, and the entries that differ in those alone. */
  keys: string[];
  entries: ConfigResults[];
  /** The values of each key, with those that a search had in its range and did not try. */
  axes: Value[][];
  /** The other parameters that were swept, with the values at which they are held. */
  held: string[];
}

/** Fewer configs than this are a map only if they fill half of their grid, or come from a search. */
const MIN_SPARSE_MAP = 12;

export function valuesOf(entries: ConfigResults[], key: string, untried: Value[] = []): Value[] {
  const values = [...new Set([...entries.map(({ params }) => params[key]), ...untried])];
  return values.every((value) => typeof value === "number") ? values.sort((a, b) => a - b) : values;
}

/**
 * Finds the largest set of an algorithm's configs that differ only in one or two parameters. Among equally large sets,
 * it takes the one with the smallest patch.
 */
function findSweep(dataset: Dataset, all: ConfigResults[]): Sweep | undefined {
  const count = (key: string): number => valuesOf(all, key).length;
  const varied = Object.keys(all[0].params).filter((key) => count(key) > 1);
  const widest = varied.filter((key) => key !== "format").sort((a, b) => count(b) - count(a));
  const { search } = dataset.results;
  const rangeOf = (key: string): Value[] =>
    (search?.axes ?? []).flatMap((axis) =>
      axis.algorithm === all[0].algorithm && axis.key === key ? axis.values : [],
    );
  const sizes = dataset.meansOf(commonSize(all));
  const bySize = all.toSorted((a, b) => (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0));
  for (const keys of [varied.filter((key) => widest.slice(0, 2).includes(key)), widest.slice(0, 1)]) {
    const others = varied.filter((key) => !keys.includes(key));
    const [entries] = [
      ...groupBy(bySize, ({ params }) => JSON.stringify(others.map((key) => params[key]))).values(),
    ].sort((a, b) => b.length - a.length);
    const spans = keys.map((key) => valuesOf(entries, key).length);
    const isLine = keys.length === 1 && spans[0] > 2 && typeof all[0].params[keys[0]] === "number";
    const isEnough = search !== undefined || entries.length >= Math.min(MIN_SPARSE_MAP, (spans[0] * spans[1]) / 2);
    const isMap = keys.length === 2 && Math.min(...spans) > 1 && entries.length > 3 && isEnough;
    const axes = keys.map((key) => valuesOf(entries, key, rangeOf(key)));
    if (isLine || isMap) return { keys, entries, axes, held: others.map((key) => `${key}=${entries[0].params[key]}`) };
  }
  return undefined;
}

export function sweepsOf(dataset: Dataset): Sweep[] {
  return [...groupBy(dataset.contenders, ({ algorithm }) => algorithm).values()].flatMap(
    (all) => findSweep(dataset, all) ?? [],
  );
}
