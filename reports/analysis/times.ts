import type { Cell, Phase } from "../../record/results.js";
import { logMean } from "../../record/rounds.js";
import { type Estimate, estimate } from "../../statistics/intervals.js";

/**
 * The fewest rounds that get an interval. With two, Student's interval is 13 standard errors wide on each side, which
 * is useless.
 */
export const MIN_ROUNDS = 3;

export function hasEnoughRounds(cell: Cell, phase: Phase): boolean {
  return (cell[phase]?.rounds.length ?? 0) >= MIN_ROUNDS;
}

export function timeOf(cell: Cell, phase: Phase): Estimate | undefined {
  const rounds = cell[phase]?.rounds;
  if (!rounds?.length) return undefined;
  const time = estimate(logMean(rounds));
  return hasEnoughRounds(cell, phase) ? time : { value: time.value };
}
