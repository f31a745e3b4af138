import { roundsOf } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { Cell, Phase } from "../../record/results.js";
import { logMean } from "../../record/rounds.js";
import { type Estimate, estimate } from "../../statistics/intervals.js";

/**
 * The fewest rounds that get an interval. With two, Student's interval is 13 standard errors wide on each side, which
 * is useless.
 */
export const MIN_ROUNDS = 3;

export function hasEnoughRounds(cell: Cell, column: Column): boolean {
  return roundsOf(column, cell).length >= MIN_ROUNDS;
}

/** A cell's time in a column, with its 95% interval if there were enough rounds. */
export function timeIn(column: Column, cell: Cell): Estimate | undefined {
  const rounds = roundsOf(column, cell);
  if (rounds.length === 0) return undefined;
  const time = estimate(logMean(rounds));
  return hasEnoughRounds(cell, column) ? time : { value: time.value };
}

export function timeOf(cell: Cell, phase: Phase): Estimate | undefined {
  return timeIn(`${phase}_ms`, cell);
}
