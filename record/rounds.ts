/** Turns the samples of timed rounds into numbers that the statistics can take. */

import type { LogMean } from "../statistics/log-means.js";
import { plainMean } from "../statistics/log-means.js";
import { median } from "../statistics/means.js";
import type { Round } from "./results.js";

/** Returns a round's median sample. The result is at least a nanosecond, because 0 has no logarithm. */
export function roundMs({ samples }: Round): number {
  return Math.max(median(samples), 1e-6);
}

/** The round is the unit of evidence, because the samples of one process are not independent. */
export function logMean(rounds: Round[]): LogMean {
  return plainMean(rounds.map((round) => Math.log(roundMs(round))));
}
