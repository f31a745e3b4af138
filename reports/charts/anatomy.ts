import type { View } from "../analysis/view.js";
import { whole } from "../units.js";
import { nameAxis } from "./axes.js";
import { type Chart, LINE_HEIGHT, layerOf, makeChart, panel, rowOf, selection } from "./chart.js";

const PARTS = ["header", "instructions", "addresses", "literals", "checksum"] as const;
/** Tol's light scheme, so that a part is not taken for an algorithm. */
const COLOURS = ["#AAAA00", "#EE8866", "#77AADD", "#EEDD88", "#44BB99"];
const WIDTH = 220;

export function anatomyChart(view: View): Chart[] {
  const { pairs, entries, notes } = selection(view);
  const panels = pairs.flatMap((pair) => {
    const rows = entries.flatMap((entry) => {
      const { anatomy, patchBytes } = entry.cells.get(pair.name) ?? {};
      if (!anatomy || anatomy.compressed || !patchBytes) return [];
      let end = 0;
      return PARTS.map((part, i) => {
        const start = end;
        end += (100 * anatomy[part]) / patchBytes;
        const text = i === 0 ? `${whole(patchBytes)} B` : undefined;
        return {
          ...rowOf(pair.name, entry, `${whole(anatomy[part])} bytes of ${part}`),
          label: entry.label,
          part,
          start,
          end,
          text,
        };
      });
    });
    if (rows.length === 0) return [];
    const y = nameAxis("label", [...new Set(rows.map(({ label }) => label))]);
    const x = {
      field: "start",
      type: "quantitative",
      scale: { domain: [0, 100] },
      axis: { title: "% of the patch", values: [0, 25, 50, 75, 100] },
    };
    const color = {
      field: "part",
      type: "nominal",
      scale: { domain: PARTS, range: COLOURS },
      legend: { title: null, orient: "top", columns: 3 },
    };
    return panel(pair.name, [WIDTH, { step: LINE_HEIGHT }], rows, [
      layerOf("part", { type: "bar" }, { x, x2: { field: "end" }, y, color }),
      layerOf("text", { type: "text", align: "left", x: WIDTH + 8 }, { y, text: { field: "text" } }),
    ]);
  });
  const key = "Only formats that deltabench reads, and that have no compression of their own.";
  return makeChart("anatomy", "Where each patch's bytes go", [key, ...notes], panels, {
    resolve: { scale: { color: "shared" } },
  });
}
