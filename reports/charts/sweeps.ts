/** What a sweep's parameters change: over all the pairs, and pair by pair. */

import { METRICS } from "../../record/metrics.js";
import { listed } from "../../record/units.js";
import { commonSize, lowestOf, valuesOn } from "../analysis/comparable-sets.js";
import type { Dataset } from "../analysis/dataset.js";
import { placesOf } from "../analysis/standings.js";
import { type Sweep, sweepsOf } from "../analysis/sweeps.js";
import { type SweepChoices, sweepChoicesOf } from "../analysis/tradeoff.js";
import { type MainColumn, mainColumnsOf, overallNote, titleOf } from "../text/amounts.js";
import { markNotes } from "../text/marks.js";
import { searchChartNote } from "../text/search.js";
import { type Chart, FULL_WIDTH, makeChart, type Panel, selection } from "./chart.js";
import { machineNote, timeResolutionNote } from "./notes.js";
import { sweepPanel } from "./sweep-panel.js";

const heldNote = ({ held }: Sweep): string => (held.length > 0 ? `Held at ${held.join(", ")}.` : "");
const blankNote = ({ axes, entries }: Sweep): string =>
  axes.length > 1 && entries.length < axes[0].length * axes[1].length
    ? "Blank cells were not tried, or gave no result."
    : "";
/** What the vertical axis and the gap take from the width of each panel. */
const AXIS_ROOM = 76;

/** A panel each for size, time and memory, as far as they were measured. */
export function sweepOverviewPanels(
  dataset: Dataset,
  choices: SweepChoices,
  width: number,
  columns = overviewColumns(dataset),
): Panel[] {
  const { sweep, balanced, defaults } = choices;
  const height = sweep.keys.length === 1 ? 190 : Math.max(120, Math.min(width, 300, 26 * sweep.axes[1].length));
  return columns.flatMap((column) => {
    const points = placesOf(dataset, column, sweep.entries).map(({ entry, value }, place) => ({
      entry,
      value: Math.max(value, METRICS[column].unit === "bytes" ? 1 : 0),
      marks: {
        best: place === 0 || undefined,
        balanced: entry === balanced || undefined,
        defaults: entry === defaults || undefined,
      },
    }));
    return points.length > 1
      ? sweepPanel(sweep, column, undefined, titleOf(dataset, column), points, [width, height])
      : [];
  });
}

/** Where only sizes were measured, both are shown: as sent, and as written. */
export function overviewColumns(dataset: Dataset): MainColumn[] {
  const { size, encode } = dataset.matching;
  if (dataset.has(encode)) return [size, encode, "encode_footprint_bytes"];
  return mainColumnsOf(dataset).filter((column) => METRICS[column].pass === "size");
}

export function sweepOverviewNotes(dataset: Dataset, { sweep, balanced, defaults }: SweepChoices): string[] {
  const marks = [
    balanced && sweep.entries.includes(balanced) && "the white circle is the balanced choice",
    defaults && sweep.entries.includes(defaults) && "the white diamond is the defaults",
  ].filter((text) => typeof text === "string");
  return [
    sweep.keys.length > 1 ? "Yellow is best, and the colours are on a log scale." : "Lower is better.",
    `${listed(["The lowest is outlined in red", ...marks])}.`,
    overallNote(dataset, overviewColumns(dataset)),
    dataset.has("encode_ms") ? "Small differences in time may be noise." : "",
    blankNote(sweep),
    searchChartNote(dataset),
    heldNote(sweep),
    machineNote(dataset),
  ].filter(Boolean);
}

export function sweepOverviewCharts(dataset: Dataset, width = FULL_WIDTH + 200): Chart[] {
  const shown = overviewColumns(dataset).filter((column) => dataset.has(column));
  const columns = Math.max(1, Math.min(shown.length, Math.floor(width / 320)));
  return sweepChoicesOf(dataset).flatMap((choices, i) =>
    makeChart(
      `sweep-${i + 1}-overview`,
      `${choices.smallest.algorithm} by ${choices.sweep.keys.join(" and ")}`,
      sweepOverviewNotes(dataset, choices),
      sweepOverviewPanels(dataset, choices, Math.min(460, Math.floor(width / columns) - AXIS_ROOM), shown),
      { columns },
    ),
  );
}

function byPairChart(dataset: Dataset, sweep: Sweep, column: MainColumn, name: string): Chart[] {
  const { keys, entries } = sweep;
  const { pairs, notes } = selection(dataset, 6, Infinity);
  const [width, height] =
    keys.length === 1 ? [260, 180] : sweep.axes.map(({ length }) => Math.max(120, Math.min(300, 24 * length)));
  const panels = pairs.flatMap((pair) => {
    const values = valuesOn(pair, column, entries);
    const best = lowestOf(column, values);
    const points = values.map((each) => ({ ...each, marks: { best: each === best || undefined } }));
    return points.length > 1 ? sweepPanel(sweep, column, pair.name, pair.name, points, [width, height]) : [];
  });
  const timeNotes = [
    "Its neighbours may be within noise of it.",
    timeResolutionNote(entries),
    machineNote(dataset),
    ...markNotes(entries, "encode_ms"),
  ];
  const key = ["The lowest is outlined.", ...(METRICS[column].pass === "time" ? timeNotes : []), heldNote(sweep)];
  return makeChart(
    name,
    `${entries[0].algorithm} by ${keys.join(" and ")}: ${titleOf(dataset, column)}`,
    [...key, blankNote(sweep), ...notes],
    panels,
  );
}

export function sweepCharts(dataset: Dataset): Chart[] {
  return sweepsOf(dataset).flatMap((sweep, i) => {
    const size = commonSize(sweep.entries);
    return [
      ...byPairChart(dataset, sweep, size, `sweep-${i + 1}`),
      ...byPairChart(
        dataset,
        sweep,
        size === "patch_bytes" ? "encode_ms" : dataset.matching.encode,
        `sweep-${i + 1}-time`,
      ),
    ];
  });
}
