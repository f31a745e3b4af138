import { whole } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import { comparableSets, lowestOf, valuesOn } from "../analysis/comparable-sets.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { COMPRESSED_MARK, markNotes } from "../text/marks.js";
import { nameAxis } from "./axes.js";
import { type Chart, layerOf, makeChart, panel, rowOf, selection } from "./chart.js";

const MAX_MATCHERS = 20;
const withoutFormat = (spec: string): string => spec.replace(/:format=[^:]*/, "");

/** Draws a table of patch sizes, with a row for each matcher and a column for each format. */
export function matcherFormatChart(dataset: Dataset): Chart[] {
  const { pairs, notes } = selection(dataset, 6, Infinity);
  const all = [
    ...groupBy(
      dataset.contenders.filter(({ params }) => "format" in params),
      ({ config }) => withoutFormat(config),
    ).values(),
  ];
  const matchers = all.filter((entries) => entries.length > 1).slice(0, MAX_MATCHERS);
  const formatOf = (entry: ConfigResults): string =>
    `${entry.params.format}${entry.compresses ? ` ${COMPRESSED_MARK}` : ""}`;
  const formats = [...new Set(matchers.flat().map(formatOf))];
  const matcherOf = new Map(
    matchers.flatMap((entries) => entries.map((entry) => [entry, withoutFormat(entries[0].label)])),
  );
  const panels = pairs.flatMap((pair) => {
    const rows = comparableSets("patch_bytes", matchers.flat()).flatMap((comparable) => {
      const values = valuesOn(pair, "patch_bytes", comparable);
      const least = lowestOf("patch_bytes", values)?.value ?? 1;
      return values.map(({ entry, cell: { patchBytes = 0 }, value }) => ({
        ...rowOf(pair.name, entry, `${whole(patchBytes)} bytes`),
        matcher: matcherOf.get(entry) ?? "",
        format: formatOf(entry),
        text: whole(patchBytes),
        ratio: value / least,
        best: value === least || undefined,
      }));
    });
    if (rows.length === 0) return [];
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
    "Patch size in bytes; darker is larger, and the smallest is outlined. Formats that compress are shaded and outlined apart from those that do not. Down a column only the search changes; along a row, the encoding.";
  const cut = all.length > MAX_MATCHERS ? `At most ${MAX_MATCHERS} matchers are shown.` : "";
  return makeChart(
    "matcher-format",
    "Matcher by format",
    [key, cut, ...markNotes(matchers.flat(), "patch_bytes"), ...notes],
    panels,
    { columns: Math.min(2, panels.length) },
  );
}
