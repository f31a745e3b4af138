/** Time ratios as reports state them. They have an interval only if there were enough rounds. */

import type { Column } from "../../record/metrics.js";
import type { Cell } from "../../record/results.js";
import { type Estimate, estimate } from "../../statistics/intervals.js";
import { logRatio } from "./paired.js";
import { hasEnoughRounds } from "./times.js";

/** One config's time over another's. The two lists hold their cells on the same pairs, in the same order. */
export function ratioOf(cells: Cell[], others: Cell[], column: Column): Estimate | undefined {
  if (cells.length !== others.length) return undefined;
  const ratio = logRatio(
    cells.map((cell, i) => [cell, others[i]]),
    column,
  );
  if (!ratio) return undefined;
  if (![...cells, ...others].every((cell) => hasEnoughRounds(cell, column))) return { value: Math.exp(ratio.mean) };
  return cells[0] === others[0] ? { value: 1, low: 1, high: 1 } : estimate(ratio);
}

/** Whether the interval includes 1. A ratio without an interval counts as a tie. */
export function mayBeOne(ratio: Estimate | undefined): boolean {
  const { low = 0, high = Infinity } = ratio ?? {};
  return low <= 1 && high >= 1;
}
