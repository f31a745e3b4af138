import { rankedValue } from "../../record/metric-rules.js";
import { METRICS } from "../../record/metrics.js";
import { binarySize, significant } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { marked, markNotes } from "../text/marks.js";
import { logAxis } from "./axes.js";
import { type Chart, layerOf, makeChart, OWN_COLOUR, panel, rowOf, selection } from "./chart.js";

/** Inputs must differ in size by this much before a trend means anything. */
const MIN_SPAN = 8;

/** A panel for each config, all on the same axes. */
export function scalingChart(dataset: Dataset, column: "encode_ms" | "encode_footprint_bytes"): Chart[] {
  const { entries, notes } = selection(dataset, Infinity);
  const isTime = column === "encode_ms";
  const series = entries.map((entry) =>
    dataset.pairs.flatMap((pair) => {
      const cell = entry.cells.get(pair.name);
      const value = cell && (isTime ? METRICS[column].of(cell) : rankedValue(column, cell));
      const bytes = pair.old.bytes + pair.new.bytes;
      if (value === undefined || bytes === 0) return [];
      return [
        {
          ...rowOf(pair.name, entry, isTime ? `${significant(value, 2)} ms` : binarySize(value)),
          kind: pair.kind,
          bytes,
          value: isTime ? value : value / 2 ** 20,
        },
      ];
    }),
  );
  const sizes = [...new Set(series.flat().map(({ bytes }) => bytes))].sort((a, b) => a - b);
  if (sizes.length < 2 || sizes[sizes.length - 1] < sizes[0] * MIN_SPAN) return [];
  const place = {
    x: logAxis("old + new (bytes)", sizes, "si", 3).of("bytes"),
    y: logAxis(
      isTime ? "ms" : "MiB",
      series.flat().map(({ value }) => value),
      "plain",
    ).of("value"),
    color: OWN_COLOUR,
  };
  const layers = [
    layerOf("value", { type: "line", strokeWidth: 1 }, { ...place, detail: { field: "kind" } }),
    layerOf("value", { type: "circle", size: 36, opacity: 1 }, place),
  ];
  const panels = series.flatMap((rows, i) =>
    rows.length > 0 ? panel(marked(entries[i], column), [160, 120], rows, layers) : [],
  );
  const title = `${isTime ? "Encode time" : METRICS[column].title} against input size`;
  const key = ["Each dot is a pair. Lines join pairs of the same kind.", ...markNotes(entries, column), ...notes];
  return makeChart(isTime ? "scaling-time" : "scaling-memory", title, key, panels, {
    columns: Math.min(4, panels.length),
  });
}
