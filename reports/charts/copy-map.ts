import { significant, whole } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { type Chart, layerOf, makeChart, OWN_COLOUR, panel, rowOf, selection } from "./chart.js";

const MAX_PANELS = 16;
const SIZE = 150;

export function copyMapChart(dataset: Dataset): Chart[] {
  const hasMap = (entry: Dataset["entries"][number]): boolean => [...entry.cells.values()].some((cell) => cell.copyMap);
  const entries = selection(dataset).entries.filter(hasMap).slice(0, MAX_PANELS);
  const { pairs, notes } = selection(dataset, Math.floor(MAX_PANELS / Math.max(1, entries.length)));
  const axis = (field: string, title: string): object => ({
    field,
    type: "quantitative",
    scale: { domain: [0, 100] },
    axis: { title, values: [0, 50, 100] },
  });
  const encoding = {
    x: axis("x", "position in new (%)"),
    x2: { field: "x2" },
    y: axis("y", "position in old (%)"),
    y2: { field: "y2" },
    color: OWN_COLOUR,
    opacity: {
      field: "share",
      type: "quantitative",
      scale: { domain: [0, 1], range: [0.03, 1], type: "sqrt", clamp: true },
      legend: null,
    },
  };
  const panels = pairs.flatMap((pair) =>
    entries.flatMap((entry) => {
      const map = entry.cells.get(pair.name)?.copyMap;
      if (!map) return [];
      const step = 100 / map.bins;
      const rows = map.tiles.map(([x, y, bytes]) => ({
        ...rowOf(pair.name, entry, `${whole(bytes)} bytes`),
        x: x * step,
        x2: (x + 1) * step,
        y: y * step,
        y2: (y + 1) * step,
        share: Number(((bytes * map.bins) / pair.new.bytes).toPrecision(3)),
      }));
      const copied = map.tiles.reduce((sum, [, , bytes]) => sum + bytes, 0);
      const title = [entry.label, `${pair.name}: ${significant((100 * copied) / pair.new.bytes)}% from old`];
      return panel(title, [SIZE, SIZE], rows, [layerOf("share", { type: "rect" }, encoding)]);
    }),
  );
  const key =
    "The stronger a tile, the more of that part of new is copied from that part of old. A diagonal is data that kept its order.";
  return makeChart("copy-map", "Which parts of old make which parts of new", [key, ...notes], panels, {
    columns: Math.min(4, panels.length),
  });
}
