/** Formats a cell's values, the same way for tables and for the margins of charts. */

import { isBelowResolution } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { type Cell, PHASES, type Phase } from "../../record/results.js";
import { listed, ratioWithInterval } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { MIN_ROUNDS, timeOf } from "../analysis/times.js";
import { amountText } from "../text/amounts.js";
import type { TableCell } from "./table.js";

export function figureOf(column: Column, cell: Cell): TableCell {
  const { of, showsRounded, resolution, isApproximate } = METRICS[column];
  const value = of(cell);
  if (value === undefined) return { text: "" };
  if (showsRounded && isBelowResolution(column, cell))
    return { text: `under ${resolution(cell) / 2 ** 20} MiB`, value };
  return { text: (isApproximate?.(cell) ? "about " : "") + amountText(column, value), value };
}

/** A time as a multiple of the reference's on the same pair, with its interval. Empty if the two are not comparable. */
export function timeRatioFigure(dataset: Dataset, cell: Cell, phase: Phase): TableCell {
  const ratio = dataset.shownRatio(cell, phase);
  if (!ratio) return { text: "" };
  return { text: cell.config === dataset.reference?.config ? "1" : ratioWithInterval(ratio), value: ratio.value };
}

/** Returns the notes that explain how these configs' times are compared. */
export function timeNotes(dataset: Dataset, entries: ConfigResults[]): string[] {
  const timed = entries.flatMap((entry) =>
    [...entry.cells.values()].flatMap((cell) =>
      PHASES.filter((phase) => cell[phase]?.rounds.length).map((phase) => ({ entry, cell, phase })),
    ),
  );
  const apart = timed.filter(({ cell, phase }) => !dataset.shownRatio(cell, phase));
  const unmatched = new Set(apart.filter(({ entry }) => !entry.reference).map(({ entry }) => entry.label));
  const hasIntervals = timed.map(({ cell, phase }) => timeOf(cell, phase)?.high !== undefined);
  return [
    apart.length < timed.length ? `A time's ratio is to ${dataset.reference?.label} on the same pair.` : "",
    hasIntervals.includes(true) ? "The range in brackets is a 95% interval." : "",
    hasIntervals.includes(false) ? `Fewer than ${MIN_ROUNDS} rounds give no interval.` : "",
    unmatched.size > 0
      ? `There is no ratio for ${listed([...unmatched], 4)}, which cannot be compared with the reference; --reference chooses another.`
      : "",
  ].filter(Boolean);
}
