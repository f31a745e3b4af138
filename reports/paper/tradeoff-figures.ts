/** Size against encode time, and what a sweep's parameters do to size, time and memory. */
import { METRICS } from "../../record/metrics.js";
import { significant, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { competitorsOf } from "../analysis/standings.js";
import {
  PRICE_OF_HALVING,
  type SweepChoices,
  sweepChoicesOf,
  type Tradeoff,
  tradeoffsOf,
} from "../analysis/tradeoff.js";
import { type Fragment, INK, layerOf, PAPER, type Panel } from "../charts/chart.js";
import { shapeOf } from "../charts/series-style.js";
import { sweepOverviewPanels } from "../charts/sweeps.js";
import { tradeoffPanel } from "../charts/tradeoff.js";
import { type MainColumn, overallNote, titleOf } from "../text/amounts.js";
import { type Drawing, figure, markOf, type PaperFigure, WIDTH, withMarkers } from "./figure.js";
import type { Names } from "./names.js";
import { UNLIKE_TIMES } from "./notes.js";

/** What is left of a column beside the vertical axis. */
const PLOT_WIDTH = WIDTH - 62;
const MEMORY = "encode_footprint_bytes";
const BALANCED = `the best if halving the encode time is worth ${whole(100 * PRICE_OF_HALVING)}% more bytes`;
const NOISE = "Small differences in time may be noise.";
/** A heat map with at most this many columns and rows has its values written in it. */
const MAX_WRITTEN = 6;

function tradeoffDrawing(dataset: Dataset, tradeoff: Tradeoff, names: Names): Drawing {
  const { size, encode } = dataset.matching;
  const shown = tradeoff.points.map(({ entry }) => entry);
  const layout = { width: PLOT_WIDTH, height: 250, fontSize: 11, nameOf: names.ofConfig };
  const plain = tradeoffPanel(dataset, tradeoff, layout);
  const rows = plain.data.values;
  // The points that are coloured by a parameter have no colour or marker of their own.
  const own = shown.filter((_, i) => rows[i].own);
  const shapes = (label: unknown): string =>
    shapeOf(
      dataset,
      own.find((entry) => entry.label === label),
    );
  const drawn = withMarkers(plain, shapes, (layer) => ["circle", "point"].includes(String(markOf(layer).type)));
  const hasMemory = tradeoff.points.some(({ memoryBytes }) => memoryBytes !== undefined);
  const columns = [size, encode, ...(hasMemory ? ([MEMORY] as const) : [])];
  const isSized = plain.layer.some((layer) => (layer.encoding as Record<string, Fragment>).size?.field);
  const isSweep = sweepChoicesOf(dataset).some(({ balanced }) => balanced && shown.includes(balanced));
  const { contenders } = dataset;
  return {
    drawn,
    lead: [
      "Patch size against encode time. Lower left is better.",
      "The line is the Pareto front: nothing shown was both smaller and faster than a config on it.",
      hasMemory && !isSized ? "A label may also give the memory to encode." : "",
      isSweep ? `The balanced config is ${BALANCED}.` : "",
      overallNote(dataset, columns),
      NOISE,
    ],
    columns,
    shown,
    unfit: [
      [contenders.filter((entry) => !competitorsOf(dataset).includes(entry)), "for not using the old file"],
      [contenders.filter(({ process }) => process !== shown[0].process), UNLIKE_TIMES],
      [contenders, "for lack of a time"],
    ],
  };
}

/** Writes each value in its cell, since print has no tooltips. The marks of the choices move up to make room. */
function withValues(map: Panel, rowCount: number): Panel {
  const { x, y } = map.layer[0].encoding as Fragment;
  const all = map.data.values.map(({ value }) => Number(value));
  const middle = Math.sqrt(Math.min(...all) * Math.max(...all));
  const values = map.data.values.map((row) => {
    const value = Number(row.value);
    const isDark = value > Math.max(middle, 1.005 * Math.min(...all));
    return { ...row, written: value < 1000 ? significant(value) : whole(value), ink: isDark ? PAPER : INK };
  });
  const raised = map.layer.map((layer) =>
    markOf(layer).type === "point" ? { ...layer, mark: { ...markOf(layer), yOffset: -12, size: 50 } } : layer,
  );
  const color = { field: "ink", type: "nominal", scale: null };
  const text = layerOf("written", { type: "text", dy: 2 }, { x, y, text: { field: "written" }, fill: color });
  return { ...map, height: 38 * rowCount, data: { values }, layer: [...raised, text] };
}

function sweepDrawing(dataset: Dataset, choices: SweepChoices, column: MainColumn): Drawing {
  const { keys, axes, entries, held } = choices.sweep;
  const [plain] = sweepOverviewPanels(dataset, choices, PLOT_WIDTH, [column]);
  if (!plain) return undefined;
  const rows = plain.data.values;
  const isMap = keys.length > 1;
  const digits = Math.max(...rows.map(({ value }) => whole(Number(value)).length));
  const hasRoom = axes.every(({ length }) => length <= MAX_WRITTEN) && axes[0].length * (7 * digits + 6) < PLOT_WIDTH;
  const marked = (role: string, entry: ConfigResults | undefined, sentence: string): string =>
    entry && rows.some((row) => row[role]) ? sentence : "";
  return {
    drawn: isMap && hasRoom ? withValues(plain, axes[1].length) : plain,
    lead: [
      `${titleOf(dataset, column)} for ${entries[0].algorithm}, by ${keys.join(" and ")}${held.length > 0 ? `, at ${held.join(", ")}` : ""}.`,
      isMap ? "Lighter is lower, on a log scale, and the lowest is outlined." : "The lowest is ringed.",
      marked("balanced", choices.balanced, `The white circle marks the config that is ${BALANCED}.`),
      marked("defaults", choices.defaults, "The white diamond marks the defaults."),
      isMap && rows.length < axes[0].length * axes[1].length ? "Blank cells were not tried, or gave no result." : "",
      overallNote(dataset, [column]),
      METRICS[column].pass === "time" ? NOISE : "",
    ],
    columns: [column],
    shown: entries,
    unfit: [[dataset.contenders, "as not part of this sweep"]],
  };
}

export function tradeoffFigures(dataset: Dataset): PaperFigure[] {
  const tradeoffs = tradeoffsOf(dataset);
  const { size, encode } = dataset.matching;
  const suffixes = [
    ["", size],
    ["-time", encode],
    ["-memory", MEMORY],
  ] as const;
  return [
    ...tradeoffs.flatMap((tradeoff) => {
      const name = tradeoffs.length > 1 && tradeoff.points[0].entry.process ? "tradeoff-processes" : "tradeoff";
      return figure(dataset, name, (names) => tradeoffDrawing(dataset, tradeoff, names));
    }),
    ...sweepChoicesOf(dataset).flatMap((choices, i) =>
      suffixes.flatMap(([suffix, column]) =>
        figure(dataset, `sweep-${i + 1}${suffix}`, () => sweepDrawing(dataset, choices, column)),
      ),
    ),
  ];
}
