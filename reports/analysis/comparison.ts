/** Compares one config with another, in one column, over some pairs. */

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
  /** For a metric with paired rounds, the ratio with its interval across this pair's rounds. */
  pairedRatio: Estimate | undefined;
  outcome: "win" | "tie" | "loss";
  /** Both values are too small to measure, so their tie is no evidence. */
  bothBelowResolution: boolean;
}

export interface Comparison {
  column: Column;
  each: PairRatio[];
  /** The geometric mean of the pairs' ratios. It has a 95% interval only if there are at least two groups. */
  ratio: Estimate;
  /** The ratio of the sums. It is absent if the other config's sum is 0, or if any value is below the resolution. */
  totalRatio: number | undefined;
  /** At least one value is large enough to measure. Otherwise the ratio is 1 whatever the configs do. */
  measurable: boolean;
  wins: number;
  ties: number;
  losses: number;
  worst: PairRatio;
  /** The p-value: the chance of so large a difference if the configs are equal on average. */
  p: number;
}

function ratioOnPair(column: Column, pair: PairRecord, cell: Cell, other: Cell): PairRatio | undefined {
  const [own, theirs] = [rankedValue(column, cell), rankedValue(column, other)];
  if (own === undefined || theirs === undefined) return undefined;
  const { pass, rounds } = METRICS[column];
  const paired = pass === "time" ? ratioOf([cell], [other], column) : undefined;
  // Times from different machines have no ratio.
  if (pass === "time" && !paired) return undefined;
  const below = [cell, other].filter((each) => isBelowResolution(column, each)).length;
  const pairedRatio = rounds && below === 0 ? paired : undefined;
  const ratio = pairedRatio?.value ?? own / theirs;
  const tie = pairedRatio ? mayBeOne(pairedRatio) : valuesTie(column, own, theirs, [cell, other]);
  const decided = ratio < 1 ? "win" : "loss";
  return { pair, ratio, pairedRatio, outcome: tie ? "tie" : decided, bothBelowResolution: below === 2 };
}

/**
 * Adds the variance between rounds to the variance between pairs. One process serves several pairs, so a slow process
 * shifts all of them together, and the spread between pairs would not show it.
 */
function withRoundNoise(mean: LogMean, column: Column, matches: [Cell, Cell][]): LogMean {
  const { pass } = METRICS[column];
  const measurable = matches.filter((cells) => !cells.every((cell) => isBelowResolution(column, cell)));
  const rounds = pass === "time" ? logRatio(measurable, column) : undefined;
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

/**
 * Compares `entry` with `other`. Returns undefined if they are not comparable in this column, or if either lacks a
 * value on some pair.
 */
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

/**
 * A config is better or worse only if the difference is significant and it also wins or loses more pairs than the
 * other. Otherwise a few extreme pairs could decide the verdict.
 */
export function verdictOf(
  { column, each, ratio, wins, ties, losses }: Comparison,
  isSignificant: boolean,
): ComparisonVerdict {
  if (isSignificant && ratio.value < 1 && wins > losses) return "better";
  if (isSignificant && ratio.value > 1 && losses > wins) return "worse";
  if (each.some(({ bothBelowResolution }) => bothBelowResolution)) return "unresolved";
  const { pass, negligible } = METRICS[column];
  const { low = 0, high = Infinity } = ratio;
  const isNegligible = high <= 1 + negligible && low >= 1 / (1 + negligible);
  return isNegligible || (pass === "size" && ties === each.length) ? "same" : "unresolved";
}
