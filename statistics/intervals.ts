/** Times vary by a factor and not by an amount, so they are averaged and compared as logarithms. The round is the unit. */
import jStat from "jstat";
import { geometricMean, roundMs } from "../record/averages.js";
import type { Round } from "../record/results.js";

export interface Estimate {
  value: number;
  /** The 95% interval. Absent with a single round. */
  low?: number;
  high?: number;
}

/** A mean of logarithms, with the variance of that mean. */
export interface LogMean {
  mean: number;
  variance: number;
  degrees: number;
}

const isComplete = (values: (number | undefined)[]): values is number[] =>
  values.length > 0 && !values.includes(undefined);

/** Undefined if any figure is missing, since a sum over fewer pairs would pass for a better one. */
export function sumOfAll(values: (number | undefined)[]): number | undefined {
  return isComplete(values) ? values.reduce((a, b) => a + b) : undefined;
}

/** The geometric mean, on the same terms. */
export function meanOfAll(values: (number | undefined)[]): number | undefined {
  return isComplete(values) ? geometricMean(values) : undefined;
}

export function logMean(rounds: Round[]): LogMean {
  return plainMean(rounds.map((round) => Math.log(roundMs(round))));
}

export function plainMean(logs: number[]): LogMean {
  const degrees = logs.length - 1;
  return { mean: jStat.mean(logs), variance: degrees > 0 ? jStat.variance(logs, true) / logs.length : 0, degrees };
}

/** A weighted sum of independent means, with Welch and Satterthwaite's degrees of freedom. */
export function combine(terms: [weight: number, term: LogMean][]): LogMean {
  const sum = (of: (weight: number, term: LogMean) => number): number =>
    terms.reduce((total, each) => total + of(...each), 0);
  const variance = sum((weight, term) => weight ** 2 * term.variance);
  const fewest = Math.min(...terms.map(([, term]) => term.degrees));
  const degrees =
    fewest > 0 && variance > 0
      ? variance ** 2 / sum((weight, term) => (weight ** 2 * term.variance) ** 2 / term.degrees)
      : fewest;
  return { mean: sum((weight, term) => weight * term.mean), variance, degrees };
}

/** Student's t interval, missing on each side with probability `tail`. */
export function estimate({ mean, variance, degrees }: LogMean, tail = 0.025): Estimate {
  if (degrees <= 0) return { value: Math.exp(mean) };
  const margin = jStat.studentt.inv(1 - tail, degrees) * Math.sqrt(variance);
  return { value: Math.exp(mean), low: Math.exp(mean - margin), high: Math.exp(mean + margin) };
}

/** The most that noise is taken to multiply or divide a round's ratio by, as a root mean square. */
const WORST_NOISE = 2;

/**
 * An interval that needs no variance, and so holds from one sample on, however often it is looked at. The running product
 * of (noise / WORST_NOISE)² does not grow on average, so by Ville's inequality it ever passes 1 / `tail` with at most
 * that probability.
 */
export function coarseEstimate(logs: number[], tail: number): Estimate {
  const value = Math.exp(jStat.mean(logs));
  const factor = WORST_NOISE * tail ** (-1 / (2 * logs.length));
  return { value, low: value / factor, high: value * factor };
}

/** The mean without the lowest and highest fifth, with Tukey and McLaughlin's variance. A few wild values do not move it. */
export function trimmedMean(values: number[]): LogMean {
  const sorted = values.toSorted((a, b) => a - b);
  const cut = Math.floor(sorted.length / 5);
  const kept = sorted.slice(cut, sorted.length - cut);
  const winsorised = sorted.map((value) => Math.min(Math.max(value, kept[0]), kept[kept.length - 1]));
  const degrees = kept.length - 1;
  const variance = degrees > 0 ? (jStat.variance(winsorised, true) * (sorted.length - 1)) / (kept.length * degrees) : 0;
  return { mean: jStat.mean(kept), variance, degrees };
}

/** The items that no other matches in every cost and beats in one. */
export function paretoFront<T>(items: T[], costsOf: (item: T) => number[]): T[] {
  const costs = items.map(costsOf);
  const beats = (a: number[], b: number[]): boolean =>
    a.every((cost, i) => cost <= b[i]) && a.some((cost, i) => cost < b[i]);
  return items.filter((_, i) => !costs.some((other) => beats(other, costs[i])));
}
