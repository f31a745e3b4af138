/** Which config did best on the pairs that were measured. Whether that holds for other files is for rankings.ts. */

import { type ComparisonClass, comparisonClassOf } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { PairRecord } from "../../record/results.js";
import { groupBy, takeInTurn } from "../../statistics/group.js";
import type { ConfigResults, Dataset } from "./dataset.js";
import { orderConfigs } from "./ordering.js";
import { areOverallTied, overallOf } from "./totals.js";

export interface Placed {
  entry: ConfigResults;
  /** See `overallOf`. */
  value: number;
}

export interface Standing {
  column: Column;
  among: ComparisonClass;
  /** Lowest first. */
  ranked: Placed[];
  /** The first config, and those that tie with it. */
  best: ConfigResults[];
  /** The first config that is not among the best. */
  next: Placed | undefined;
}

/** The configs that compete. Baselines do only if there is nothing else. */
export function competitorsOf({ contenders }: Dataset): ConfigResults[] {
  const deltas = contenders.filter(({ baseline }) => !baseline);
  return deltas.length > 0 ? deltas : contenders;
}

/** The configs that have a value in the column, lowest first. */
export function placesOf(dataset: Dataset, column: Column, entries: ConfigResults[]): Placed[] {
  return entries
    .flatMap((entry) => {
      const value = overallOf(dataset, column, entry);
      return value === undefined ? [] : { entry, value };
    })
    .sort((a, b) => a.value - b.value);
}

/** One standing for each set of comparable configs, the largest set first. Times from different machines have none. */
export function standingsOf(dataset: Dataset, column: Column, entries = competitorsOf(dataset)): Standing[] {
  if (METRICS[column].pass === "time" && dataset.mixedMachinePairs().length > 0) return [];
  return [...groupBy(placesOf(dataset, column, entries), ({ entry }) => comparisonClassOf(column, entry))]
    .map(([among, ranked]) => {
      const tied = new Set(ranked.filter(({ entry }) => areOverallTied(dataset, column, entry, ranked[0].entry)));
      const next = ranked.find((placed) => !tied.has(placed));
      return { column, among, ranked, best: [...tied].map(({ entry }) => entry), next };
    })
    .sort((a, b) => b.ranked.length - a.ranked.length);
}

/** At most `limit` of some places, in their order: the best of each algorithm, then the second best of each, and so on. */
export function leadingPlaces(places: Placed[], limit: number): Placed[] {
  const chosen = new Set(takeInTurn(places, ({ entry }) => entry.algorithm, limit));
  return places.filter((placed) => chosen.has(placed));
}

/** For each config that is best on some pair, alone or in a tie, those pairs. The config with the most comes first. */
export function pairsWon(dataset: Dataset, { column, ranked }: Standing): Map<ConfigResults, PairRecord[]> {
  const entries = ranked.map(({ entry }) => entry);
  const wins = dataset.common.flatMap((pair) =>
    orderConfigs(entries, column, ({ cells }) => [cells.get(pair.name) ?? []].flat()).flatMap(({ best }) =>
      best.map((entry) => ({ entry, pair })),
    ),
  );
  const byEntry = [...groupBy(wins, ({ entry }) => entry)].sort((a, b) => b[1].length - a[1].length);
  return new Map(byEntry.map(([entry, won]) => [entry, won.map(({ pair }) => pair)]));
}
