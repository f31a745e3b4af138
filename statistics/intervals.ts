/** Confidence intervals and p-values for a mean of logarithms. */
import jStat from "jstat";
import type { LogMean } from "./log-means.js";

export interface Estimate {
  value: number;
  /** The bounds of the interval, normally at 95%. They are absent if there was only one observation. */
  low?: number;
  high?: number;
}

/**
 * Converts a mean of logarithms back to a value, with Student's t interval. The true value lies beyond each bound with
 * probability `tail`.
 */
export function estimate({ mean, variance, degrees }: LogMean, tail = 0.025): Estimate {
  if (degrees <= 0) return { value: Math.exp(mean) };
  const margin = jStat.studentt.inv(1 - tail, degrees) * Math.sqrt(variance);
  return { value: Math.exp(mean), low: Math.exp(mean - margin), high: Math.exp(mean + margin) };
}

/** We assume that noise multiplies or divides a round's ratio by at most this factor, as a root mean square. */
const WORST_NOISE = 2;

/**
 * Returns a wide interval that needs no estimate of the variance, so it is valid from the first sample on, however
 * often it is checked. The running product of (noise / WORST_NOISE)² does not grow on average. So by Ville's
 * inequality, the chance that it ever passes 1 / `tail` is at most `tail`.
 */
export function coarseEstimate(logs: number[], tail: number): Estimate {
  const value = Math.exp(jStat.mean(logs));
  const factor = WORST_NOISE * tail ** (-1 / (2 * logs.length));
  return { value, low: value / factor, high: value * factor };
}

/** Returns the two-sided p-value: the chance of a mean this far from 0 if the true mean is 0. */
export function pValue({ mean, variance, degrees }: LogMean): number {
  if (degrees <= 0 || mean === 0) return 1;
  return variance === 0 ? 0 : 2 * jStat.studentt.cdf(-Math.abs(mean) / Math.sqrt(variance), degrees);
}
