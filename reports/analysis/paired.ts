/**
 * Computes the ratio of two configs' times. Configs whose samples were interleaved met the same noise, which cancels in
 * their ratio.
 */

import { roundsOf } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { Cell, Round } from "../../record/results.js";
import { logMean } from "../../record/rounds.js";
import type { LogMean } from "../../statistics/log-means.js";
import { combine, plainMean, trimmedMean } from "../../statistics/log-means.js";

/** From this many rounds on, use a trimmed mean. It drops rounds that a stall has spoilt, and enough remain. */
const TRIMMED_FROM = 10;

/**
 * Returns the logarithm of each round's ratio, or undefined unless both sides of every round were paired with the same
 * config.
 */
function pairedLogs(rounds: Round[], others: Round[]): number[] | undefined {
  const logs = rounds.slice(0, others.length).flatMap(({ paired }, i) => {
    const other = others[i].paired;
    return paired && paired.to === other?.to ? Math.log(paired.ratio / other.ratio) : [];
  });
  return logs.length === Math.min(rounds.length, others.length) ? logs : undefined;
}

function comparableRounds(cell: Cell, reference: Cell, column: Column): [Round[], Round[]] | undefined {
  const [rounds, others] = [cell, reference].map((each) => roundsOf(column, each));
  return rounds.length > 0 && others.length > 0 && cell.timing === reference.timing ? [rounds, others] : undefined;
}

/**
 * Returns the logarithm of one config's time divided by another's, averaged over some pairs. Returns undefined for a
 * call against a whole process, and for unpaired times from different machines. The pairs' `weights` add up to 1.
 */
export function logRatio(
  matches: [cell: Cell, reference: Cell][],
  column: Column,
  weights = matches.map(() => 1 / matches.length),
): LogMean | undefined {
  const rounds = matches.map(([cell, reference]) => comparableRounds(cell, reference, column));
  if (rounds.length === 0 || !rounds.every((each) => each !== undefined)) return undefined;
  const paired = rounds.map((each) => pairedLogs(...each));
  if (paired.every((logs) => logs !== undefined)) {
    // One process serves several pairs, so their times are not independent. Average over the pairs first, and treat
    // each round as one observation.
    const length = Math.min(...paired.map((logs) => logs.length));
    return (length >= TRIMMED_FROM ? trimmedMean : plainMean)(
      Array.from({ length }, (_, i) => paired.reduce((sum, logs, pair) => sum + weights[pair] * logs[i], 0)),
    );
  }
  if (matches.some(([cell, reference]) => cell.machine !== reference.machine)) return undefined;
  return combine(
    rounds.flatMap(([own, others], pair): [number, LogMean][] => [
      [weights[pair], logMean(own)],
      [-weights[pair], logMean(others)],
    ]),
  );
}
