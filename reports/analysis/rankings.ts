/** Who is best in a column, if anyone is. */

import { type ComparisonClass, isBelowResolution } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { Cell, PairRecord } from "../../record/results.js";
import { type Comparison, compare, totalOf, verdictOf } from "./comparison.js";
import type { ConfigResults, Dataset } from "./dataset.js";
import { orderConfigs } from "./ordering.js";
import { ALPHA, kindsOf, summaryOf } from "./summary.js";

export interface Challenger {
  entry: ConfigResults;
  /** Against the leader. */
  comparison: Comparison;
}

export interface Ranking {
  column: Column;
  among: ComparisonClass;
  pairs: PairRecord[];
  /** It has the lowest geometric mean, which is `value`. It is the winner only if it has no rivals. */
  leader: ConfigResults;
  value: number;
  /** Those that the data does not show to be behind it. */
  rivals: Challenger[];
  /** Those that it does, the nearest first. */
  beaten: Challenger[];
  /** The one with the lowest sum, where that is not the leader. */
  byTotal: Challenger | undefined;
  /** The leader is below the floor on every pair. */
  belowResolution: boolean;
}

/** On a single pair the claim is about that pair alone, where sizes are exact and times have their own interval. */
function isBehind(dataset: Dataset, comparison: Comparison, alpha: number): boolean {
  if (dataset.common.length === 1) return comparison.losses === 1;
  return verdictOf(comparison, comparison.p <= alpha) === "worse";
}

/**
 * One ranking for each set of like configs. A winner must beat every other at `alpha`. That needs no correction for
 * their number: if it is not truly the best, then one of those tests must have failed, and each does so only that often.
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

/** The kinds that have a winner, where any of them is not the overall leader. The kinds share the error rate. */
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

/** A worst case is worth naming where it is this many times both the reference and the config's own typical ratio. */
const OUTLIER = 3;

/** The configs whose mean hides a pair on which their compressed patch is far larger than the reference's. The worst first. */
export function outliersOf(dataset: Dataset): Challenger[] {
  return summaryOf(dataset, "compressed_bytes")
    .flatMap(({ entry, comparison }) => (comparison && !entry.baseline ? { entry, comparison } : []))
    .filter(({ comparison: { worst, ratio } }) => worst.ratio >= OUTLIER * Math.max(1, ratio.value))
    .sort((a, b) => b.comparison.worst.ratio - a.comparison.worst.ratio);
}

/** The best baseline, and the delta algorithms that are not shown to beat it. */
export function standingToBaseline(
  dataset: Dataset,
): { baseline: ConfigResults; value: number; unproven: ConfigResults[] } | undefined {
  const column = "compressed_bytes";
  const [lowest] = [...dataset.meansOf(column)].filter(([entry]) => entry.baseline).sort((a, b) => a[1] - b[1]);
  const deltas = dataset.contenders.filter(({ baseline }) => !baseline);
  if (!lowest || deltas.length === 0) return undefined;
  const [baseline, value] = lowest;
  const unproven = deltas.filter((entry) => {
    const comparison = compare(dataset, column, baseline, entry);
    return !comparison || !isBehind(dataset, comparison, ALPHA);
  });
  return { baseline, value, unproven };
}
