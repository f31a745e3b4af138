/** One panel of a sweep: a line for one parameter, and a heat map for two. */

import type { Column } from "../../record/metrics.js";
import { METRICS } from "../../record/metrics.js";
import type { ConfigResults } from "../analysis/dataset.js";
import type { Sweep } from "../analysis/sweeps.js";
import { amountWithUnit } from "../text/amounts.js";
import { FORMATS, logAxis, nameAxis } from "./axes.js";
import type { Panel } from "./chart.js";
import { type Datum, type Fragment, layerOf, panel, rowOf } from "./chart.js";

const LABEL_ROOM = 16;
const OUTLINE = "#CC3311";

/** Marks the balanced choice with a circle and the defaults with a diamond, both of which show on any colour. */
function roleLayers(rows: Datum[], place: Fragment): Fragment[] {
  return Object.entries({ balanced: "circle", defaults: "diamond" })
    .filter(([role]) => rows.some((row) => row[role]))
    .map(([role, shape]) =>
      layerOf(
        role,
        { type: "point", shape, size: 70, fill: "white", stroke: "black", strokeWidth: 1.3, opacity: 1 },
        place,
      ),
    );
}

function lineLayers({ keys: [key], entries }: Sweep, rows: Datum[], unit: string): Fragment[] {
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
    layerOf("value", { type: "line", color: entries[0].algorithmColour }, { x, y }),
    layerOf(
      "value",
      { type: "circle", size: rows.length > 60 ? 6 : 28, opacity: 1, color: entries[0].algorithmColour },
      { x, y },
    ),
    layerOf("best", { type: "point", size: 170, color: OUTLINE, opacity: 1 }, { x, y }),
    ...roleLayers(rows, { x, y }),
  ];
}

function mapLayers({ keys, axes }: Sweep, rows: Datum[], unit: string, [width, height]: number[]): Fragment[] {
  const [x, y] = (["x", "y"] as const).map((field, i) => {
    const names = axes[i].map(String);
    const room = i === 0 ? 8 + 7.5 * Math.max(...names.map((name) => name.length)) : LABEL_ROOM;
    const stride = Math.ceil((names.length * room) / (i === 0 ? width : height));
    const domain = i === 0 ? names : names.toReversed();
    const axis = nameAxis(field, domain, {
      title: keys[i],
      labelAngle: 0,
      values: names.filter((_, n) => n % stride === 0),
    });
    return { ...axis, scale: { domain } };
  });
  const values = rows.map(({ value }) => Number(value)).sort((a, b) => a - b);
  const ends = [values[0], Math.max(values[values.length - 1], values[0] * 1.01)];
  const legend = {
    title: unit,
    orient: "bottom",
    values: width < 200 ? ends : [ends[0], Math.sqrt(ends[0] * ends[1]), ends[1]],
    labelExpr: "format(datum.value, ',.3~r')",
    gradientLength: Math.min(width, 220),
    gradientThickness: 10,
  };
  const color = {
    field: "value",
    type: "quantitative",
    scale: { type: "log", scheme: "viridis", reverse: true, domain: ends, nice: false },
    legend,
  };
  return [
    layerOf("value", { type: "rect" }, { x, y, color }),
    layerOf("best", { type: "rect", fill: null, stroke: OUTLINE, strokeWidth: 2.5 }, { x, y }),
    ...roleLayers(rows, { x, y }),
  ];
}

export interface SweepPoint {
  entry: ConfigResults;
  value: number;
  /** Fields that mark it: `best`, `balanced` or `defaults`. */
  marks: Datum;
}

/** `pair` is undefined where the values are over all the pairs. */
export function sweepPanel(
  sweep: Sweep,
  column: Column,
  pair: string | undefined,
  title: string,
  points: SweepPoint[],
  size: [number, number],
): Panel {
  const { keys } = sweep;
  const [unit, scale] = METRICS[column].pass === "memory" ? ["KiB", 1024] : [METRICS[column].unit, 1];
  const rows = points.map(({ entry, value, marks }) => ({
    ...rowOf(pair, entry, amountWithUnit(column, value)),
    x: keys.length === 1 ? entry.params[keys[0]] : String(entry.params[keys[0]]),
    y: keys.length === 1 ? undefined : String(entry.params[keys[1]]),
    value: value / scale,
    ...marks,
  }));
  const best = points.find(({ marks }) => marks.best);
  const where = keys.map((key) => `${key}=${best?.entry.params[key]}`).join(", ");
  const lowest = best ? `Lowest: ${amountWithUnit(column, best.value)} at ${where}` : "The lowest cannot be told apart";
  const layers = keys.length === 1 ? lineLayers(sweep, rows, unit) : mapLayers(sweep, rows, unit, size);
  return panel([title, lowest], size, rows, layers);
}
