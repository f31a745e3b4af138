import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import type { Fragment } from "./chart.js";
import { chartSeriesOf } from "./series.js";

const SHAPES = [
  "circle",
  "square",
  "triangle-up",
  "diamond",
  "cross",
  "triangle-down",
  "triangle-right",
  "triangle-left",
];
const DASHES = [[], [6, 3], [2, 2], [8, 2, 2, 2], [12, 3], [4, 4], [1, 4], [6, 2, 1, 2, 1, 2]];
export const MAX_SERIES = SHAPES.length;

/**
 * Selects a config's shape and dash. It depends on the run alone, so it is the same in a chart that shows fewer configs.
 * It is -1 for a config beyond the `MAX_SERIES` that have a shape of their own.
 */
export function placeOf(dataset: Dataset, entry: ConfigResults): number {
  return chartSeriesOf(dataset, MAX_SERIES).entries.indexOf(entry);
}

/** For a chart that names each mark in place, where the configs without a shape of their own can share the circle. */
export function shapeOf(dataset: Dataset, entry: ConfigResults | undefined): string {
  return SHAPES[entry ? Math.max(0, placeOf(dataset, entry)) : 0];
}

/**
 * Returns encodings that tell series apart by shape and dash as well as by colour. `place` selects each one's shape and
 * dash. Rows are matched by `label`. The rows of a line must repeat it as `line`, a separate field that keeps the
 * dashes out of the legend.
 */
export function seriesStyle(
  series: { label: string; colour: string; place: number }[],
): Record<"color" | "shape" | "strokeDash", Fragment> {
  const domain = series.map(({ label }) => label);
  const longest = Math.max(...domain.map(({ length }) => length));
  const columns = Math.max(1, Math.floor(40 / (longest + 5)));
  const legend = { title: null, orient: "bottom", columns, symbolOpacity: 1, symbolSize: 70, offset: 8 };
  const channel = (range: unknown[]): Fragment => ({
    field: "label",
    type: "nominal",
    scale: { domain, range },
    legend,
  });
  return {
    color: channel(series.map(({ colour }) => colour)),
    shape: channel(series.map(({ place }) => SHAPES[place])),
    strokeDash: { ...channel(series.map(({ place }) => DASHES[place])), field: "line", legend: null },
  };
}
