/** Splits configs into sets that may be compared. A chart may name a best config only within one set. */

import { comparisonClassOf, isBelowResolution, rankedValue } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { Cell, PairRecord } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import type { ConfigResults } from "./dataset.js";

export interface PairValue {
  entry: ConfigResults;
  cell: Cell;
  /** The cell's value, raised to the metric's resolution if it is lower. */
  value: number;
}

export function comparableSets(column: Column, entries: ConfigResults[]): ConfigResults[][] {
  return [...groupBy(entries, (entry) => comparisonClassOf(column, entry)).values()];
}

/** Returns the value of each config that has one on this pair. */
export function valuesOn(pair: PairRecord, column: Column, entries: ConfigResults[]): PairValue[] {
  return entries.flatMap((entry) => {
    const cell = entry.cells.get(pair.name);
    const value = cell && rankedValue(column, cell);
    return cell && value !== undefined ? { entry, cell, value } : [];
  });
}

/**
 * Groups the times on a pair into sets that may be compared: all calls or all processes, and from one machine. Sets of
 * one are dropped.
 */
export function comparableTimes(pair: PairRecord, column: Column, entries: ConfigResults[]): PairValue[][] {
  return comparableSets(column, entries)
    .flatMap((comparable) => [...groupBy(valuesOn(pair, column, comparable), ({ cell }) => cell.machine).values()])
    .filter((values) => values.length > 1);
}

/** Returns the lowest of some comparable values, or undefined if several are too small to measure. */
export function lowestOf(column: Column, values: PairValue[]): PairValue | undefined {
  if (values.filter(({ cell }) => isBelowResolution(column, cell)).length > 1) return undefined;
  return values.toSorted((a, b) => a.value - b.value)[0];
}

/** Returns the size column in which all of these configs may be compared. */
export function commonSize(entries: ConfigResults[]): "patch_bytes" | "sent_bytes" {
  return comparableSets("patch_bytes", entries).length > 1 ? "sent_bytes" : "patch_bytes";
}
