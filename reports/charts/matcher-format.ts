import { COMPRESSED_MARK, type Entry, markNotes, type View } from "../analysis/view.js";
import { groupBy } from "../group.js";
import { whole } from "../units.js";
import { nameAxis } from "./axes.js";
import { type Chart, layerOf, makeChart, panel, rowOf, selection } from "./chart.js";

const MAX_MATCHERS = 20;
const withoutFormat = (spec: string): string => spec.replace(/:format=[^:]*/, "");

/** A table of sizes, with a row for each search and a column for each encoding. */
export function matcherFormatChart(view: View): Chart[] {
  const { pairs, notes } = selection(view, 6, Infinity);
  const all = [
    ...groupBy(
      view.contenders.filter(({ params }) => "format" in params),
      ({ config }) => withoutFormat(config),
    ).values(),
  ];
  const matchers = all.filter((entries) => entries.length > 1).slice(0, MAX_MATCHERS);
  const formatOf = (entry: Entry): string => `${entry.params.format}${entry.compresses ? ` ${COMPRESSED_MARK}` : ""}`;
  const formats = [...new Set(matchers.flat().map(formatOf))];
  const panels = pairs.flatMap((pair) => {
    const sized = matchers.flatMap((entries) =>
      entries.flatMap((entry) => {
        const bytes = entry.cells.get(pair.name)?.patchBytes;
        return bytes === undefined ? [] : [{ entry, bytes, matcher: withoutFormat(entries[0].label) }];
      }),
    );
    if (sized.length === 0) return [];
    const least = Math.min(...sized.map(({ bytes }) => bytes));
    const rows = sized.map(({ entry, bytes, matcher }) => ({
      ...rowOf(pair.name, entry, `${whole(bytes)} bytes`),
      matcher,
      format: formatOf(entry),
      text: whole(bytes),
      ratio: Math.max(bytes, 1) / Math.max(least, 1),
      best: bytes === least || undefined,
    }));
    const place = {
      x: nameAxis("format", formats, { title: "format", labelAngle: 0 }),
      y: nameAxis("matcher", [...new Set(rows.map(({ matcher }) => matcher))], { title: "matcher" }),
    };
    const color = {
      field: "ratio",
      type: "quantitative",
      scale: { type: "log", range: ["#f7fbff", "#6baed6"] },
      legend: null,
    };
    return panel(pair.name, [formats.length * 78, { step: 24 }], rows, [
      layerOf("ratio", { type: "rect" }, { ...place, color }),
      layerOf("best", { type: "rect", fill: null, stroke: "#CC3311", strokeWidth: 2 }, place),
      layerOf("text", { type: "text", color: "black" }, { ...place, text: { field: "text" } }),
    ]);
  });
  const key =
    "Patch size in bytes; darker is larger, and the smallest is outlined. Down a column only the search changes; along a row, the encoding.";
  const cut = all.length > MAX_MATCHERS ? `At most ${MAX_MATCHERS} matchers are shown.` : "";
  return makeChart(
    "matcher-format",
    "Matcher by format",
    [key, cut, ...markNotes(matchers.flat(), "patch_bytes"), ...notes],
    panels,
    { columns: Math.min(2, panels.length) },
  );
}
