/** Charts with a row for each config: sizes, times and memory, pair by pair. */

import { rankedValue } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Cell, PairRecord, Phase } from "../../record/results.js";
import { ratioWithInterval, timeText, whole } from "../../record/units.js";
import { comparableSets } from "../analysis/comparable-sets.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { timeOf } from "../analysis/times.js";
import { figureOf, timeNotes, timeRatioFigure } from "../tables/figures.js";
import { marked, markNotes } from "../text/marks.js";
import { memoryNotes } from "../text/memory.js";
import { type LogAxis, logAxis, type NumberStyle, nameAxis } from "./axes.js";
import {
  type Chart,
  type Datum,
  INK,
  LINE_HEIGHT,
  layerOf,
  makeChart,
  OWN_COLOUR,
  type Panel,
  panel,
  rowOf,
  selection,
} from "./chart.js";
import { machineNote, titleWithTiming } from "./notes.js";

const WIDTH = 190;

/** A filled dot at `value`, a hollow diamond at `second`, a line from `low` to `high`, and `text` in the margin. */
export type Dot = { value?: number; second?: number; low?: number; high?: number; text: string };

function dotPanel(title: string, rows: (Datum & Dot)[], unit: string, style: NumberStyle, baseline?: number): Panel {
  const values = [baseline, ...rows.flatMap(({ value, second, low, high }) => [value, second, low, high])];
  const x = logAxis(
    unit,
    values.filter((value) => value !== undefined),
    style,
  );
  return dotsOn(x, title, rows, baseline);
}

export function dotsOn(x: LogAxis, title: string, rows: (Datum & Dot)[], baseline?: number, width = WIDTH): Panel {
  const y = nameAxis(
    "label",
    rows.map(({ label }) => String(label)),
    { grid: true, gridDash: [1, 3] },
  );
  const withBaseline = rows.map((row, i) => ({ ...row, baseline: i === 0 ? baseline : undefined }));
  return panel(title, [width, { step: LINE_HEIGHT }], withBaseline, [
    layerOf("baseline", { type: "rule", strokeDash: [4, 3], color: INK }, { x: x.of("baseline") }),
    layerOf("low", { type: "rule", strokeWidth: 2 }, { x: x.of("low"), x2: { field: "high" }, y, color: OWN_COLOUR }),
    layerOf(
      "second",
      { type: "point", shape: "diamond", size: 70, opacity: 1, strokeWidth: 1.5 },
      { x: x.of("second"), y, color: OWN_COLOUR },
    ),
    layerOf("value", { type: "circle", size: 60, opacity: 1 }, { x: x.of("value"), y, color: OWN_COLOUR }),
    layerOf("text", { type: "text", align: "left", x: width + 8 }, { y, text: { field: "text" } }),
  ]);
}

/** A failed cell keeps its row, with its status in place of a number. */
function rowsOf(pair: PairRecord, entries: ConfigResults[], column: Column, dot: (cell: Cell) => Dot): (Datum & Dot)[] {
  return entries.flatMap((entry) => {
    const cell = entry.cells.get(pair.name);
    if (!cell) return [];
    const missing = cell.status === "ok" ? "not measured" : cell.status;
    const fields = METRICS[column].of(cell) === undefined ? { text: missing } : dot(cell);
    return [
      {
        ...rowOf(pair.name, entry, cell.status === "ok" ? fields.text : `${missing}: ${cell.message}`),
        label: marked(entry, column),
        ...fields,
      },
    ];
  });
}

const SIZE_KEY = "Dot: the patch as written. Diamond: after the same compressor for all";

export function sizeChart(dataset: Dataset): Chart[] {
  const { pairs, entries, notes } = selection(dataset);
  const panels = pairs.map((pair) => {
    const rows = rowsOf(pair, entries, "patch_bytes", (cell) => ({
      value: rankedValue("patch_bytes", cell),
      second: rankedValue("compressed_bytes", cell),
      text: `${whole(cell.patchBytes ?? 0)} / ${whole(cell.compressedBytes ?? 0)}`,
    }));
    return dotPanel(pair.name, rows, "bytes", "si", dataset.fullBytesOf(pair) || undefined);
  });
  const dashed = dataset.noDelta ? "Dashed: no delta, which is the new file after that compressor." : "";
  return makeChart(
    "size",
    "Patch size",
    [`${SIZE_KEY} (${dataset.results.settings.compressor}).`, dashed, ...markNotes(entries, "patch_bytes"), ...notes],
    panels,
  );
}

/** A time with no ratio to the reference goes in a panel of its own, in ms. */
export function timeChart(dataset: Dataset, phase: Phase): Chart[] {
  const column = `${phase}_ms` as const;
  if (!dataset.has(column)) return [];
  const { pairs, entries, notes } = selection(dataset);
  const dot = (cell: Cell): Dot => {
    const [ratio, time = { value: 0 }] = [dataset.shownRatio(cell, phase), timeOf(cell, phase)];
    if (!ratio) return { ...time, text: ratioWithInterval(time, " ms") };
    return { ...ratio, text: `${timeText(time.value)}, ratio ${timeRatioFigure(dataset, cell, phase).text}` };
  };
  const [relative, absolute]: Panel[][] = [[], []];
  for (const pair of pairs) {
    const having = (figure: (cell: Cell) => unknown): ConfigResults[] =>
      entries.filter(({ cells }) => [cells.get(pair.name) ?? []].flat().some(figure));
    const apart =
      having((cell) => dataset.shownRatio(cell, phase)).length > 0
        ? having((cell) => timeOf(cell, phase) && !dataset.shownRatio(cell, phase))
        : entries;
    const beside = entries.filter((entry) => !apart.includes(entry));
    if (beside.length > 0)
      relative.push(dotPanel(pair.name, rowsOf(pair, beside, column, dot), "ratio to the reference", "plain", 1));
    const title = beside.length > 0 ? `${pair.name}, with no ratio` : pair.name;
    for (const comparable of comparableSets(column, apart))
      absolute.push(
        dotPanel(titleWithTiming(dataset, title, comparable[0]), rowsOf(pair, comparable, column, dot), "ms", "plain"),
      );
  }
  const panels = [...relative, ...absolute];
  const hasLines = panels.some(({ data }) => data.values.some(({ low }) => low !== undefined));
  return makeChart(
    `${phase}-time`,
    `${METRICS[column].title} time`,
    [
      ...timeNotes(dataset, entries),
      hasLines ? "Lines show the intervals." : "",
      machineNote(dataset),
      ...markNotes(entries, column),
      ...notes,
    ],
    panels,
  );
}

export function memoryChart(dataset: Dataset, phase: Phase): Chart[] {
  const column = `${phase}_footprint_bytes` as const;
  if (!dataset.has(column)) return [];
  const { pairs, entries, notes } = selection(dataset);
  const kibibytes = (bytes: number | undefined): number | undefined => bytes && bytes / 1024;
  const dot = (cell: Cell): Dot => ({
    value: kibibytes(rankedValue(column, cell)),
    text: figureOf(column, cell).text,
  });
  const panels = pairs.map((pair) => dotPanel(pair.name, rowsOf(pair, entries, column, dot), "KiB", "plain"));
  const key = "The footprint is the most that the job holds at once, with its inputs and its output.";
  return makeChart(
    phase === "encode" ? "memory" : "decode-memory",
    `Memory to ${phase}`,
    [
      key,
      ...memoryNotes(
        entries.flatMap(({ cells }) => [...cells.values()]),
        [phase],
      ),
      ...notes,
    ],
    panels,
  );
}
