import { whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { nameAxis } from "./axes.js";
import { type Chart, type Datum, LINE_HEIGHT, layerOf, makeChart, panel, rowOf, selection } from "./chart.js";

const PARTS = ["header", "instructions", "addresses", "literals", "checksum"] as const;
/** A compressed body, which the record counts as literals, and each of the streams in it. */
const [BODY, STREAM] = ["compressed body", "one stream"];
/** Tol's light scheme, so that a part is not taken for an algorithm. */
const COLOURS = ["#AAAA00", "#EE8866", "#77AADD", "#EEDD88", "#44BB99", "#999999", "#CCCCCC"];

/** One bar of the patch's parts, then one for each stream that the format compresses. */
function rowsOf(pair: string, entry: ConfigResults): Datum[] {
  const { anatomy, patchBytes } = entry.cells.get(pair) ?? {};
  if (!anatomy || !patchBytes) return [];
  const share = (bytes: number): number => (100 * bytes) / patchBytes;
  // VCDIFF compresses each of its sections apart, so its parts are still known.
  const isOneBody = anatomy.compressed && anatomy.instructions === 0;
  let end = 0;
  const parts = PARTS.map((field, i) => {
    const part = field === "literals" && isOneBody ? BODY : field;
    const start = end;
    end += share(anatomy[field]);
    const text = i === 0 ? `${whole(patchBytes)} B` : undefined;
    return {
      ...rowOf(pair, entry, `${whole(anatomy[field])} bytes of ${part}`),
      label: entry.label,
      part,
      start,
      end,
      text,
    };
  });
  const streams = (anatomy.streams ?? []).map(({ name, plainBytes, packedBytes }) => {
    const text = `${whole(plainBytes)} → ${whole(packedBytes)} B`;
    const label = `${entry.label} › ${name}`;
    return {
      ...rowOf(pair, entry, `${name} stream, ${text}`),
      label,
      part: STREAM,
      start: 0,
      end: share(packedBytes),
      text,
    };
  });
  return [...parts, ...streams];
}

export function anatomyChart(dataset: Dataset, width = 220): Chart[] {
  const { pairs, entries, notes } = selection(dataset);
  const anatomies = pairs.flatMap(({ name }) => entries.flatMap(({ cells }) => cells.get(name)?.anatomy ?? []));
  const hasStreams = anatomies.some(({ streams }) => streams);
  const domain = hasStreams || anatomies.some(({ compressed }) => compressed) ? [...PARTS, BODY, STREAM] : PARTS;
  const panels = pairs.flatMap((pair) => {
    const rows = entries.flatMap((entry) => rowsOf(pair.name, entry));
    if (rows.length === 0) return [];
    const y = nameAxis("label", [...new Set(rows.map(({ label }) => String(label)))]);
    const x = {
      field: "start",
      type: "quantitative",
      scale: { domain: [0, 100] },
      axis: { title: "% of the patch", values: [0, 25, 50, 75, 100] },
    };
    const color = {
      field: "part",
      type: "nominal",
      scale: { domain, range: COLOURS.slice(0, domain.length) },
      legend: { title: null, orient: "top", columns: width > 400 ? 7 : 3 },
    };
    return panel(pair.name, [width, { step: LINE_HEIGHT }], rows, [
      layerOf("part", { type: "bar" }, { x, x2: { field: "end" }, y, color }),
      layerOf("text", { type: "text", align: "left", x: width + 8 }, { y, text: { field: "text" } }),
    ]);
  });
  const key = [
    "It shows patches as written, in the formats that deltabench reads.",
    hasStreams ? "Under a compressed patch are its streams, with their sizes before and after the compressor." : "",
  ];
  return makeChart("anatomy", "Where each patch's bytes go", [...key, ...notes], panels, {
    resolve: { scale: { color: "shared" } },
  });
}
