import {
  anyBelowResolution,
  type ComparisonClass,
  comparisonClassOf,
  rankedValue,
  valuesTie,
} from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Cell } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import { meanOfAll } from "../../statistics/means.js";
import type { ConfigResults } from "./dataset.js";
import { mayBeOne, ratioOf } from "./ratios.js";

export interface OrderedConfig {
  entry: ConfigResults;
  /** The geometric mean over the pairs. */
  value: number;
  /** The value to sort by. For a time it comes from the paired ratios, in which shared noise has cancelled. */
  score: number;
}

export interface Ordering {
  among: ComparisonClass;
  /** Lowest first. */
  ranked: OrderedConfig[];
  /** The first config, and those that tie with it. */
  best: ConfigResults[];
}

type CellsOf = (entry: ConfigResults) => Cell[];

/** Scores the configs that have a value on every one of the pairs. */
function scoresOf(entries: ConfigResults[], column: Column, cellsOf: CellsOf): OrderedConfig[] {
  const means = entries.flatMap((entry) => {
    const value = meanOfAll(cellsOf(entry).map((cell) => rankedValue(column, cell)));
    return value === undefined ? [] : [{ entry, value }];
  });
  if (!METRICS[column].rounds) return means.map((mean) => ({ ...mean, score: mean.value }));
  return [...groupBy(means, ({ entry }) => entry.process).values()].flatMap((kind) => {
    const anchor = kind.find(({ entry }) => entry.reference) ?? kind[0];
    return kind.map((mean) => {
      const sides = [mean, anchor].map(({ entry }) => cellsOf(entry));
      const ratio = anyBelowResolution(column, sides.flat()) ? undefined : ratioOf(sides[0], sides[1], column);
      return { ...mean, score: ratio ? ratio.value * anchor.value : mean.value };
    });
  });
}

/** Whether two configs cannot be told apart in a column. The lists hold their cells on the same pairs, in the same order. */
export function areTied(column: Column, cells: Cell[], others: Cell[]): boolean {
  const [own = 0, theirs = 0] = [cells, others].map((list) => meanOfAll(list.map((cell) => rankedValue(column, cell))));
  const alike = valuesTie(column, own, theirs, [...cells, ...others]);
  if (!METRICS[column].rounds) return alike;
  return (anyBelowResolution(column, others) && alike) || mayBeOne(ratioOf(cells, others, column));
}

/**
 * Sorts configs by their values on some pairs, with one ordering for each set of comparable configs. It makes no claim
 * about other pairs: rankings.ts does that. Baselines are included only if there is nothing else.
 */
export function orderConfigs(entries: ConfigResults[], column: Column, cellsOf: CellsOf): Ordering[] {
  const scored = scoresOf(entries, column, cellsOf);
  const deltas = scored.filter(({ entry }) => !entry.baseline);
  const kinds = groupBy(deltas.length > 0 ? deltas : scored, ({ entry }) => comparisonClassOf(column, entry));
  return [...kinds].map(([among, kind]) => {
    const ranked = kind.sort((a, b) => a.score - b.score);
    const ties = ({ entry }: OrderedConfig): boolean => areTied(column, cellsOf(entry), cellsOf(ranked[0].entry));
    return { among, ranked, best: ranked.filter(ties).map(({ entry }) => entry) };
  });
}
