/** One config against another, in one column, over some pairs. */

import {
  anyBelowResolution,
  comparisonClassOf,
  isBelowResolution,
  rankedValue,
  valuesTie,
} from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Cell, PairRecord } from "../../record/results.js";
import { type Estimate, estimate, pValue } from "../../statistics/intervals.js";
import { meanOverGroups } from "../../statistics/jackknife.js";
import type { LogMean } from "../../statistics/log-means.js";
import { combine } from "../../statistics/log-means.js";
import type { ConfigResults, Dataset } from "./dataset.js";
import { logRatio } from "./paired.js";
import { mayBeOne, ratioOf } from "./ratios.js";

export type ComparisonVerdict = "better" | "worse" | "same" | "unresolved";

export interface PairRatio {
  pair: PairRecord;
  ratio: number;
  /** For a time, with the interval of its own rounds. */
  pairedRatio: Estimate | undefined;
  outcome: "win" | "tie" | "loss";
  /** Both figures are below the floor, so the tie says nothing. */
  bothBelowResolution: boolean;
}

export interface Comparison {
  column: Column;
  each: PairRatio[];
  /** The geometric mean of the pairs' ratios. Its 95% interval needs two groups. */
  ratio: Estimate;
  /** The ratio of the sums. Absent where the other's is 0, or where it would rank figures that are below the floor. */
  totalRatio: number | undefined;
  /** Some pair has a figure above the floor. If none has, the ratio is 1 by construction. */
  measurable: boolean;
  wins: number;
  ties: number;
  losses: number;
  worst: PairRatio;
  /** The chance of so large a difference between configs that are equal on average. */
  p: number;
}

function ratioOnPair(column: Column, pair: PairRecord, cell: Cell, other: Cell): PairRatio | undefined {
  const [own, theirs] = [rankedValue(column, cell), rankedValue(column, other)];
  if (own === undefined || theirs === undefined) return undefined;
  const { pass, phase = "encode", pairedRounds } = METRICS[column];
  const paired = pass === "time" ? ratioOf([cell], [other], phase) : undefined;
  // Times from different machines have no ratio.
  if (pass === "time" && !paired) return undefined;
  const below = [cell, other].filter((each) => isBelowResolution(column, each)).length;
  const pairedRatio = pairedRounds && below === 0 ? paired : undefined;
  const ratio = pairedRatio?.value ?? own / theirs;
  const tie = pairedRatio ? mayBeOne(pairedRatio) : valuesTie(column, own, theirs);
  const decided = ratio < 1 ? "win" : "loss";
  return { pair, ratio, pairedRatio, outcome: tie ? "tie" : decided, bothBelowResolution: below === 2 };
}

/** A process serves several pairs, and its luck is the same on all of them. So the rounds' variance is added to the pairs'. */
function withRoundNoise(mean: LogMean, column: Column, matches: [Cell, Cell][]): LogMean {
  const { pass, phase = "encode" } = METRICS[column];
  const measurable = matches.filter((cells) => !cells.every((cell) => isBelowResolution(column, cell)));
  const rounds = pass === "time" ? logRatio(measurable, phase) : undefined;
  if (!rounds || rounds.degrees < 2) return mean;
  return combine([
    [1, mean],
    [measurable.length / matches.length, { ...rounds, mean: 0 }],
  ]);
}

export function totalOf(column: Column, entry: ConfigResults, pairs: PairRecord[]): number | undefined {
  const values = pairs.map(({ name }) => {
    const cell = entry.cells.get(name);
    return cell && METRICS[column].of(cell);
  });
  return values.every((value) => value !== undefined) ? values.reduce((sum, value) => sum + value, 0) : undefined;
}

/** Undefined for unlike things, and unless both have the figure on every pair. */
export function compare(
  dataset: Dataset,
  column: Column,
  entry: ConfigResults,
  other: ConfigResults,
  pairs = dataset.common,
): Comparison | undefined {
  if (pairs.length === 0 || comparisonClassOf(column, entry) !== comparisonClassOf(column, other)) return undefined;
  const matches: [Cell, Cell][] = [];
  const each: PairRatio[] = [];
  for (const pair of pairs) {
    const [cell, otherCell] = [entry.cells.get(pair.name), other.cells.get(pair.name)];
    const ratio = cell && otherCell && ratioOnPair(column, pair, cell, otherCell);
    if (!ratio) return undefined;
    matches.push([cell, otherCell]);
    each.push(ratio);
  }
  const logs = each.map(({ ratio }) => Math.log(ratio));
  const overPairs = meanOverGroups(
    logs,
    pairs.map((pair) => dataset.unitOf(pair)),
  );
  const mean = entry === other ? overPairs : withRoundNoise(overPairs, column, matches);
  const [total = 0, otherTotal] = [totalOf(column, entry, pairs), totalOf(column, other, pairs)];
  const anyBelow = anyBelowResolution(column, matches.flat());
  const count = (wanted: PairRatio["outcome"]): number => each.filter(({ outcome }) => outcome === wanted).length;
  return {
    column,
    each,
    ratio: estimate(mean),
    totalRatio: otherTotal && (entry === other || !anyBelow) ? total / otherTotal : undefined,
    measurable: each.some(({ bothBelowResolution }) => !bothBelowResolution),
    wins: count("win"),
    ties: count("tie"),
    losses: count("loss"),
    worst: each.reduce((worst, next) => (next.ratio > worst.ratio ? next : worst)),
    p: pValue(mean),
  };
}

/** `stands` says that the difference is significant. The mean must also agree with most pairs, or a few have made it. */
export function verdictOf({ column, each, ratio, wins, ties, losses }: Comparison, stands: boolean): ComparisonVerdict {
  if (stands && ratio.value < 1 && wins > losses) return "better";
  if (stands && ratio.value > 1 && losses > wins) return "worse";
  if (each.some(({ bothBelowResolution }) => bothBelowResolution)) return "unresolved";
  const { pass, negligible } = METRICS[column];
  const { low = 0, high = Infinity } = ratio;
  const isNegligible = high <= 1 + negligible && low >= 1 / (1 + negligible);
  return isNegligible || (pass === "size" && ties === each.length) ? "same" : "unresolved";
}
