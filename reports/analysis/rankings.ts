/** Decides which config is best in a column across pairs, and whether the data proves it. */

import { type ComparisonClass, isBelowResolution, rankedValue } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { Cell, PairRecord } from "../../record/results.js";
import { meanOfAll } from "../../statistics/means.js";
import { type Comparison, compare, totalOf, verdictOf } from "./comparison.js";
import type { ConfigResults, Dataset } from "./dataset.js";
import { orderConfigs } from "./ordering.js";
import { ALPHA, kindsOf, summaryOf } from "./summary.js";

export interface Challenger {
  entry: ConfigResults;
  /** Its comparison with the leader. In `outliersOf`, it is with the reference. */
  comparison: Comparison;
}

export interface Ranking {
  column: Column;
  among: ComparisonClass;
  pairs: PairRecord[];
  /** The config with the lowest geometric mean, which is `value`. It is the winner only if it has no rivals. */
  leader: ConfigResults;
  value: number;
  /** The configs that are not shown to be worse than the leader. */
  rivals: Challenger[];
  /** The configs that are shown to be worse, the nearest first. */
  beaten: Challenger[];
  /** The config with the lowest sum, if that is not the leader. */
  byTotal: Challenger | undefined;
  /** The leader's value is too small to measure on every pair. */
  belowResolution: boolean;
}

/**
 * Whether a config is shown to be worse. With a single pair the claim is only about that pair, so its own outcome
 * decides: sizes are exact, and times have an interval across rounds.
 */
function isBehind(dataset: Dataset, comparison: Comparison, alpha: number): boolean {
  if (dataset.common.length === 1) return comparison.losses === 1;
  return verdictOf(comparison, comparison.p <= alpha) === "worse";
}

/**
 * Returns one ranking for each set of comparable configs. A winner must beat every other config at significance
 * `alpha`. This needs no correction for the number of tests: a false winner has to pass its test against the truly best
 * config, and the chance of that is at most `alpha`.
 */
export function rankingsOf(dataset: Dataset, column: Column, pairs = dataset.common, alpha = ALPHA): Ranking[] {
  const cellsOf = (entry: ConfigResults): Cell[] => pairs.flatMap(({ name }) => entry.cells.get(name) ?? []);
  return orderConfigs(dataset.contenders, column, cellsOf).flatMap(
    ({ among, ranked: [{ entry: leader, value }, ...rest] }) => {
      const challengers = rest.flatMap(({ entry }) => {
        const comparison = compare(dataset, column, entry, leader, pairs);
        return comparison ? { entry, comparison } : [];
      });
      if (challengers.length < rest.length) return [];
      const total = ({ entry }: { entry: ConfigResults }): number => totalOf(column, entry, pairs) ?? Infinity;
      const [least] = challengers.toSorted((a, b) => total(a) - total(b));
      return {
        column,
        among,
        pairs,
        leader,
        value,
        rivals: challengers.filter(({ comparison }) => !isBehind(dataset, comparison, alpha)),
        beaten: challengers.filter(({ comparison }) => isBehind(dataset, comparison, alpha)),
        byTotal: least && least.comparison.wins > 0 && total(least) < total({ entry: leader }) ? least : undefined,
        belowResolution: cellsOf(leader).every((cell) => isBelowResolution(column, cell)),
      };
    },
  );
}

export const hasWinner = ({ rivals, beaten }: Ranking): boolean => rivals.length === 0 && beaten.length > 0;

/**
 * Returns the winner for each kind of data that has one, but only if some kind's winner is not the overall leader. The
 * error rate is divided among the kinds.
 */
export function winnersByKind(
  dataset: Dataset,
  { column, among, leader }: Ranking,
): { kind: string; winner: ConfigResults }[] {
  const kinds = kindsOf(dataset);
  const winners = [...kinds].flatMap(([kind, pairs]) =>
    rankingsOf(dataset, column, pairs, ALPHA / kinds.size)
      .filter((ranking) => ranking.among === among && hasWinner(ranking))
      .map((ranking) => ({ kind, winner: ranking.leader })),
  );
  return kinds.size > 1 && winners.some(({ winner }) => winner !== leader) ? winners : [];
}

/**
 * A config's worst pair is an outlier if its patch is this many times the reference's, and its ratio this many times
 * the config's typical one.
 */
const OUTLIER = 3;

/**
 * Returns the configs whose mean hides a pair on which their compressed patch is far larger than the reference's. The
 * worst comes first.
 */
export function outliersOf(dataset: Dataset): Challenger[] {
  return summaryOf(dataset, "sent_bytes")
    .flatMap(({ entry, comparison }) => (comparison && !entry.baseline ? { entry, comparison } : []))
    .filter(({ comparison: { worst, ratio } }) => worst.ratio >= OUTLIER * Math.max(1, ratio.value))
    .sort((a, b) => b.comparison.worst.ratio - a.comparison.worst.ratio);
}

/** Returns the size with no delta, as a geometric mean, and the delta algorithms that are not shown to beat it. */
export function compareWithNoDelta(dataset: Dataset): { value: number; unproven: ConfigResults[] } | undefined {
  const { noDelta } = dataset;
  const deltas = dataset.contenders.filter(({ baseline }) => !baseline);
  const value = noDelta && meanOfAll(dataset.commonCells(noDelta).map((cell) => rankedValue("compressed_bytes", cell)));
  if (!noDelta || value === undefined || deltas.length === 0) return undefined;
  const unproven = deltas.filter((entry) => {
    const comparison = compare(dataset, "sent_bytes", noDelta, entry);
    return !comparison || !isBehind(dataset, comparison, ALPHA);
  });
  return { value, unproven };
}
