/** The sets of configs within which a chart may name a best. */

import { comparisonClassOf, isBelowResolution, rankedValue } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { Cell, PairRecord } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import type { ConfigResults } from "./dataset.js";

export interface PairValue {
  entry: ConfigResults;
  cell: Cell;
  /** Raised to its floor. */
  value: number;
}

export function comparableSets(column: Column, entries: ConfigResults[]): ConfigResults[][] {
  return [...groupBy(entries, (entry) => comparisonClassOf(column, entry)).values()];
}

/** The values of those entries that have one on a pair. */
export function valuesOn(pair: PairRecord, column: Column, entries: ConfigResults[]): PairValue[] {
  return entries.flatMap((entry) => {
    const cell = entry.cells.get(pair.name);
    const value = cell && rankedValue(column, cell);
    return cell && value !== undefined ? { entry, cell, value } : [];
  });
}

/** The sets of two or more times on a pair that may be compared: calls or processes, from one machine. */
export function comparableTimes(pair: PairRecord, column: Column, entries: ConfigResults[]): PairValue[][] {
  return comparableSets(column, entries)
    .flatMap((comparable) => [...groupBy(valuesOn(pair, column, comparable), ({ cell }) => cell.machine).values()])
    .filter((values) => values.length > 1);
}

/** The lowest of some like values. There is none where several are below the floor. */
export function lowestOf(column: Column, values: PairValue[]): PairValue | undefined {
  if (values.filter(({ cell }) => isBelowResolution(column, cell)).length > 1) return undefined;
  return values.toSorted((a, b) => a.value - b.value)[0];
}

/** The size by which all of some entries may be compared. */
export function commonSize(entries: ConfigResults[]): "patch_bytes" | "compressed_bytes" {
  return comparableSets("patch_bytes", entries).length > 1 ? "compressed_bytes" : "patch_bytes";
}
