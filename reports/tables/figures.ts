/** Formats a cell's values, the same way for tables and for the margins of charts. */

import { AS_WRITTEN, isBelowResolution } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { type Cell, PHASES, type Phase } from "../../record/results.js";
import { binarySize, listed, significant, timeWithMargin, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { MIN_ROUNDS, timeOf } from "../analysis/times.js";
import type { TableCell } from "./table.js";

/** Added to a time that has no ratio, so that it sorts after every ratio. */
const AFTER_RATIOS = 1e9;

function timeFigure(dataset: Dataset, cell: Cell, phase: Phase, ms: number): TableCell {
  const ratio = dataset.shownRatio(cell, phase);
  if (!ratio) return { text: timeWithMargin(timeOf(cell, phase) ?? { value: ms }, " ms"), value: AFTER_RATIOS + ms };
  const lead = cell.config === dataset.reference?.config ? "1×" : timeWithMargin(ratio, "×");
  return { text: `${lead} (${significant(ms, 2)} ms)`, value: ratio.value };
}

export function figureOf(dataset: Dataset, column: Column, cell: Cell): TableCell {
  const { of, unit, phase = "encode", showsRounded, resolution, isApproximate } = METRICS[column];
  const value = of(cell);
  if (value === undefined) return { text: "" };
  if (column === AS_WRITTEN[phase]) return timeFigure(dataset, cell, phase, value);
  if (unit === "ms") return { text: significant(value, 2), value };
  if (!showsRounded) return { text: whole(value), value };
  if (isBelowResolution(column, cell)) return { text: `under ${resolution(cell) / 2 ** 20} MiB`, value };
  return { text: (isApproximate?.(cell) ? "about " : "") + binarySize(value), value };
}

/** Returns the notes that explain how these configs' times are shown. */
export function timeNotes(dataset: Dataset, entries: ConfigResults[]): string[] {
  const timed = entries.flatMap((entry) =>
    [...entry.cells.values()].flatMap((cell) =>
      PHASES.filter((phase) => cell[phase]?.rounds.length).map((phase) => ({ entry, cell, phase })),
    ),
  );
  const apart = timed.filter(({ cell, phase }) => !dataset.shownRatio(cell, phase));
  const unmatched = new Set(apart.filter(({ entry }) => !entry.reference).map(({ entry }) => entry.label));
  const reference = dataset.reference?.label;
  return [
    apart.length < timed.length ? `Times are multiples (×) of those of the reference, ${reference}.` : "",
    timed.some(({ cell, phase }) => timeOf(cell, phase)?.high !== undefined)
      ? "A 95% interval is given as ± a percentage or ×/÷ a factor."
      : "",
    timed.some(({ cell, phase }) => timeOf(cell, phase)?.high === undefined)
      ? `Fewer than ${MIN_ROUNDS} rounds give no interval.`
      : "",
    unmatched.size > 0
      ? `Where ${listed([...unmatched], 4)} cannot be set against the reference, the time stands alone; --reference chooses another.`
      : "",
  ].filter(Boolean);
}

/** Returns a column's heading, which is short enough for a terminal. It names a unit only if the cells do not. */
export function heading(column: Column): string {
  const { title, shortTitle = title } = METRICS[column];
  return shortTitle;
}
