/** Confidence intervals and p-values for a mean of logarithms. */
import jStat from "jstat";
import type { LogMean } from "./log-means.js";

export interface Estimate {
  value: number;
  /** The 95% interval. Absent with a single round. */
  low?: number;
  high?: number;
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

/** The chance of a mean this far from 0, on either side, if the true one is 0. */
export function pValue({ mean, variance, degrees }: LogMean): number {
  if (degrees <= 0 || mean === 0) return 1;
  return variance === 0 ? 0 : 2 * jStat.studentt.cdf(-Math.abs(mean) / Math.sqrt(variance), degrees);
}
