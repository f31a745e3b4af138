/** A line for a sweep of one parameter, and a heat map for two. */

import { METRICS } from "../../record/metrics.js";
import { significant, whole } from "../../record/units.js";
import { commonSize, lowestOf, valuesOn } from "../analysis/comparable-sets.js";
import type { Dataset } from "../analysis/dataset.js";
import { type Sweep, sweepsOf, valuesOf } from "../analysis/sweeps.js";
import { markNotes } from "../text/marks.js";
import { FORMATS, logAxis, nameAxis } from "./axes.js";
import {
  type Chart,
  type Datum,
  type Fragment,
  INK,
  layerOf,
  makeChart,
  OWN_COLOUR,
  panel,
  rowOf,
  selection,
} from "./chart.js";
import { machineNote, timeResolutionNote } from "./notes.js";

type Measure = "patch_bytes" | "sent_bytes" | "encode_ms" | "sent_encode_ms";
const LABEL_ROOM = 16;

function lineLayers({ keys: [key] }: Sweep, rows: Datum[], unit: string): Fragment[] {
  const xs = rows.map((row) => Number(row.x)).sort((a, b) => a - b);
  const geometric = xs[0] > 0 && xs[xs.length - 1] / xs[0] >= 16 && xs[xs.length >> 1] < xs[xs.length - 1] / 3;
  const linear = {
    field: "x",
    type: "quantitative",
    scale: { zero: false, nice: false, padding: 8 },
    axis: { title: key, tickCount: 5, tickMinStep: xs.every(Number.isInteger) ? 1 : undefined, format: FORMATS.plain },
  };
  const x = geometric ? logAxis(key, xs, "si", 5).of("x") : linear;
  const y = {
    field: "value",
    type: "quantitative",
    scale: { zero: false, padding: 8 },
    axis: { title: unit, tickCount: 5, format: FORMATS.plain },
  };
  return [
    layerOf("value", { type: "line", color: rows[0].colour }, { x, y }),
    layerOf("value", { type: "circle", size: rows.length > 60 ? 6 : 28, opacity: 1 }, { x, y, color: OWN_COLOUR }),
    layerOf("best", { type: "point", size: 170, color: INK, opacity: 1 }, { x, y }),
  ];
}

function mapLayers({ keys, entries }: Sweep, rows: Datum[], unit: string, [width, height]: number[]): Fragment[] {
  const [x, y] = (["x", "y"] as const).map((field, i) => {
    const names = valuesOf(entries, keys[i]).map(String);
    const room = i === 0 ? 8 + 7.5 * Math.max(...names.map((name) => name.length)) : LABEL_ROOM;
    const stride = Math.ceil((names.length * room) / (i === 0 ? width : height));
    return nameAxis(field, i === 0 ? names : names.toReversed(), {
      title: keys[i],
      labelAngle: 0,
      values: names.filter((_, n) => n % stride === 0),
    });
  });
  const values = rows.map(({ value }) => Number(value)).sort((a, b) => a - b);
  const ends = [values[0], Math.max(values[values.length - 1], values[0] * 1.01)];
  const legend = {
    title: [`${unit},`, "log scale"],
    values: [ends[0], Math.sqrt(ends[0] * ends[1]), ends[1]],
    labelExpr: "format(datum.value, ',.3~r')",
    gradientLength: Math.min(height, 120),
  };
  const color = {
    field: "value",
    type: "quantitative",
    scale: { type: "log", scheme: "viridis", reverse: true, domain: ends, nice: false },
    legend,
  };
  return [
    layerOf("value", { type: "rect" }, { x, y, color }),
    layerOf("best", { type: "rect", fill: null, stroke: "#CC3311", strokeWidth: 2.5 }, { x, y }),
  ];
}

function sweepChart(dataset: Dataset, sweep: Sweep, column: Measure, name: string): Chart[] {
  const { keys, entries, held } = sweep;
  const { pairs, notes } = selection(dataset, 6, Infinity);
  const { title, unit } = METRICS[column];
  const amount = (value: number): string => `${unit === "ms" ? significant(value, 2) : whole(value)} ${unit}`;
  const size =
    keys.length === 1
      ? [260, 180]
      : keys.map((key) => Math.max(120, Math.min(300, 24 * valuesOf(entries, key).length)));
  const panels = pairs.flatMap((pair) => {
    const points = valuesOn(pair, column, entries);
    if (points.length < 2) return [];
    const best = lowestOf(column, points);
    const rows = points.map(({ entry, value }) => ({
      ...rowOf(pair.name, entry, amount(value)),
      x: keys.length === 1 ? entry.params[keys[0]] : String(entry.params[keys[0]]),
      y: keys.length === 1 ? undefined : String(entry.params[keys[1]]),
      value,
      best: entry === best?.entry || undefined,
    }));
    const where = keys.map((key) => `${key}=${best?.entry.params[key]}`).join(", ");
    const lowest = best ? `Lowest: ${amount(best.value)} at ${where}` : "The lowest cannot be told apart";
    const layers = keys.length === 1 ? lineLayers(sweep, rows, unit) : mapLayers(sweep, rows, unit, size);
    return panel([pair.name, lowest], [size[0], size[1]], rows, layers);
  });
  const key = [
    "The lowest is outlined.",
    ...(unit === "ms"
      ? ["Its neighbours may be within noise of it.", timeResolutionNote(entries), machineNote(dataset)]
      : []),
    held.length > 0 ? `Held at ${held.join(", ")}.` : "",
    ...markNotes(entries, "encode_ms").filter(() => unit === "ms"),
  ];
  return makeChart(
    name,
    `${entries[0].algorithm}: ${title.toLowerCase()} ${unit === "ms" ? "time" : "size"} by ${keys.join(" and ")}`,
    [...key, ...notes],
    panels,
  );
}

export function sweepCharts(dataset: Dataset): Chart[] {
  return sweepsOf(dataset).flatMap((sweep, i) => [
    ...sweepChart(dataset, sweep, commonSize(sweep.entries), `sweep-${i + 1}`),
    ...sweepChart(
      dataset,
      sweep,
      commonSize(sweep.entries) === "patch_bytes" ? "encode_ms" : dataset.matching.encode,
      `sweep-${i + 1}-time`,
    ),
  ]);
}
