/** One figure for each config over all the pairs that were measured. It describes those pairs, and claims nothing about others. */

import { isBelowResolution, valuesTie } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Cell, PairRecord } from "../../record/results.js";
import { estimate } from "../../statistics/intervals.js";
import { sumOfAll } from "../../statistics/means.js";
import type { ConfigResults, Dataset } from "./dataset.js";
import { logRatio } from "./paired.js";
import { mayBeOne } from "./ratios.js";
import { hasEnoughRounds } from "./times.js";

/**
 * A config's value on one pair. A time is its paired ratio to the reference, multiplied by the reference's time. Unlike
 * the raw times, two of these can be divided even if the machine's speed changed between them.
 */
export function valueOn(
  dataset: Dataset,
  column: Column,
  entry: ConfigResults,
  { name }: PairRecord,
): number | undefined {
  const { of, rounds } = METRICS[column];
  const cell = entry.cells.get(name);
  const own = cell && of(cell);
  if (!cell || !rounds || own === undefined) return own;
  const isComparable = (other?: ConfigResults): boolean => other?.process === entry.process;
  const anchor = (
    isComparable(dataset.reference) ? dataset.reference : dataset.contenders.find(isComparable)
  )?.cells.get(name);
  const ratio = anchor && logRatio([[cell, anchor]], column);
  const anchorMs = anchor && of(anchor);
  return ratio && anchorMs ? Math.exp(ratio.mean) * anchorMs : own;
}

/** The sum over the common pairs, or for memory the most on any of them. */
export function overallOf(dataset: Dataset, column: Column, entry: ConfigResults): number | undefined {
  const values = dataset.common.map((pair) => valueOn(dataset, column, entry, pair));
  const sum = sumOfAll(values);
  if (sum === undefined || METRICS[column].pass !== "memory") return sum;
  return values.reduce((most: number, value = 0) => Math.max(most, value), 0);
}

/** Whether a config's overall value is only a bound or an estimate. */
export function isOverallApproximate(dataset: Dataset, column: Column, entry: ConfigResults): boolean {
  return dataset.commonCells(entry).some((cell) => METRICS[column].isApproximate?.(cell));
}

/** Whether the measurements cannot tell two configs' overall values apart. */
export function areOverallTied(dataset: Dataset, column: Column, a: ConfigResults, b: ConfigResults): boolean {
  const [cells, others] = [a, b].map((entry) => dataset.commonCells(entry));
  const all = [...cells, ...others];
  if (a === b || all.every((cell) => isBelowResolution(column, cell))) return true;
  const [own = 0, theirs = 0] = [a, b].map((entry) => overallOf(dataset, column, entry));
  if (!METRICS[column].rounds) return valuesTie(column, own, theirs, all);
  // A pair adds noise to the ratio of the totals in proportion to its share of them.
  const share = (entry: ConfigResults, pair: PairRecord, total: number): number =>
    (valueOn(dataset, column, entry, pair) ?? 0) / total;
  const weights = dataset.common.map((pair) => (share(a, pair, own) + share(b, pair, theirs)) / 2);
  const noise = logRatio(
    cells.map((cell, i): [Cell, Cell] => [cell, others[i]]),
    column,
    weights,
  );
  if (!noise || !all.every((cell) => hasEnoughRounds(cell, column))) return true;
  return mayBeOne(estimate({ ...noise, mean: Math.log(own / theirs) }));
}
