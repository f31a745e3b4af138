/** The summary across pairs: each config's ratio to the reference, overall and by kind of data. */

import type { Column } from "../../record/metrics.js";
import { counted, ratioWithInterval } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { kindsOf, type SummaryRow, shownRatio, summaryByKind, summaryOf } from "../analysis/summary.js";
import { titleOf } from "../text/amounts.js";
import { coverage, scope } from "../text/caveats.js";
import { type LogAxis, ratioAxis } from "./axes.js";
import { type Chart, type Datum, makeChart, type Panel, rowOf } from "./chart.js";
import { type Dot, dotsOn } from "./dot-plots.js";
import { footprintResolutionNote, machineNote, timeResolutionNote } from "./notes.js";
import type { ChartSeries } from "./series.js";
import { chartSeriesOf } from "./series.js";

export const SUMMARISED = {
  patch_bytes: "Patch size",
  sent_bytes: "Size as sent",
  sent_encode_ms: "Time to encode and compress",
  sent_decode_ms: "Time to decompress and decode",
  encode_ms: "Encode time",
  decode_ms: "Decode time",
  encode_footprint_bytes: "Encode footprint",
  decode_footprint_bytes: "Decode footprint",
} satisfies Partial<Record<Column, string>>;
export type Summarised = keyof typeof SUMMARISED;
export const FOOTPRINTS = ["encode_footprint_bytes", "decode_footprint_bytes"] as const;

export function summaryKey({ generalises }: Dataset): string {
  const dot = generalises
    ? "The dot is the typical ratio, and the line its 95% interval."
    : "The dot is the geometric mean of the pairs' ratios.";
  return `${dot} The diamond is the ratio of the totals. Lower is better.`;
}
export const UNCORRECTED =
  "Unlike the verdicts in the tables, the intervals do not allow for the number of comparisons.";
const MAX_KINDS = 12;
/**
 * An interval may stretch the axis by at most this factor beyond its own mean. With only two groups, an interval is so
 * wide that it would squeeze all the dots together.
 */
const REACH = 4;

/** A config gets no dot if all of the values are too small to measure, because their ratio would mean nothing. */
function dotOf(dataset: Dataset, { entry, comparison }: SummaryRow): Dot {
  if (entry.reference) return { value: 1, text: "reference" };
  if (!comparison) return { text: "not comparable" };
  if (!comparison.measurable) return { text: "too small to measure" };
  const ratio = shownRatio(dataset, comparison);
  return { ...ratio, second: comparison.totalRatio || undefined, text: ratioWithInterval(ratio) };
}

function summaryDots(dataset: Dataset, rows: SummaryRow[], { entries, nameOf }: ChartSeries): (Datum & Dot)[] {
  return rows
    .filter(({ entry }) => entries.includes(entry))
    .map((row) => {
      const dot = dotOf(dataset, row);
      return { ...rowOf(undefined, row.entry, dot.text), label: nameOf(row.entry), kind: row.kind, ...dot };
    });
}

export function axisOfDots(dots: Dot[]): LogAxis {
  const reached = dots.flatMap(({ value = 1, second = 1, low = value, high = value }) => [
    second,
    Math.max(low, value / REACH),
    Math.min(high, value * REACH),
  ]);
  return ratioAxis("ratio to the reference", reached);
}

/** Absent where no config has a ratio to the reference. */
export function summaryPanel(dataset: Dataset, column: Summarised, series: ChartSeries): Panel | undefined {
  const rows = summaryOf(dataset, column).filter(({ entry }) => series.entries.includes(entry));
  if (!rows.some((row) => !row.entry.reference && row.comparison?.measurable)) return undefined;
  const dots = summaryDots(dataset, rows, series);
  return dotsOn(axisOfDots(dots), SUMMARISED[column], dots, 1);
}

/** One metric alone, lowest first, for the configs that are comparable with the reference. */
export function typicalRatioChart(dataset: Dataset, column: Summarised, width: number): Chart[] {
  const series = chartSeriesOf(dataset);
  const dots = summaryDots(
    dataset,
    summaryOf(dataset, column).filter(({ entry }) => !entry.baseline),
    series,
  )
    .filter(({ value }) => value !== undefined)
    .sort((a, b) => Number(a.value) - Number(b.value));
  const title = `${titleOf(dataset, column)}, as a ratio to ${dataset.reference?.label}`;
  const panels = dots.length > 1 ? [dotsOn(axisOfDots(dots), "", dots, 1, width)] : [];
  return makeChart("summary", title, [summaryKey(dataset), scope(dataset), ...series.notes], panels);
}

export function summaryChart(dataset: Dataset): Chart[] {
  if (dataset.common.length < 2) return [];
  const series = chartSeriesOf(dataset);
  const panels = [...Object.values(dataset.matching), ...FOOTPRINTS].flatMap(
    (column) => summaryPanel(dataset, column, series) ?? [],
  );
  const mixed = dataset.has("encode_ms") && new Set(series.entries.map(({ process }) => process)).size > 1;
  const notes = [
    summaryKey(dataset),
    coverage(dataset),
    mixed ? "A program's time cannot be compared with a function call's. --reference chooses another reference." : "",
    dataset.has("encode_ms") && dataset.reference ? timeResolutionNote([dataset.reference]) : "",
    footprintResolutionNote(dataset, series.entries),
    machineNote(dataset),
    ...series.notes,
  ];
  return makeChart("summary", `Across pairs, against ${dataset.reference?.label}`, notes, panels, {
    columns: Math.min(2, panels.length),
  });
}

/**
 * Returns the kinds that fit in a chart, with their numbers of pairs, and a dot for each config's compressed size on
 * each.
 */
export function kindDots(
  dataset: Dataset,
  series: ChartSeries,
): { kinds: Map<string, number>; dots: (Datum & Dot)[]; note: string } {
  const all = [...kindsOf(dataset)].map(([kind, pairs]) => [kind, pairs.length] as const);
  const cut = all.length > MAX_KINDS;
  const kinds = new Map(cut ? all.sort((a, b) => b[1] - a[1]).slice(0, MAX_KINDS) : all);
  const rows = all.length > 1 ? summaryByKind(dataset, "sent_bytes") : [];
  const shown = rows.filter(({ entry, kind, comparison }) => comparison && !entry.reference && kinds.has(kind));
  const note = cut ? `Shown are the ${MAX_KINDS} of ${all.length} kinds with the most pairs.` : "";
  return { kinds, dots: summaryDots(dataset, shown, series), note };
}

export function kindsChart(dataset: Dataset): Chart[] {
  const series = chartSeriesOf(dataset);
  const { kinds, dots, note } = kindDots(dataset, series);
  if (dots.length === 0) return [];
  const x = axisOfDots(dots);
  const panels = [...kinds].map(([kind, pairs]) =>
    dotsOn(
      x,
      `${kind}, ${counted(pairs, "pair")}`,
      dots.filter((dot) => dot.kind === kind),
      1,
    ),
  );
  const notes = [
    summaryKey(dataset),
    dataset.generalises ? `A kind with a single group of pairs has no interval. ${UNCORRECTED}` : "",
    coverage(dataset),
    note,
    ...series.notes,
  ];
  return makeChart("kinds", `Size as sent by kind of data, against ${dataset.reference?.label}`, notes, panels, {
    columns: 2,
  });
}
