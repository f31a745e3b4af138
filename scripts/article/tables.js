// The article's tables.

import { METRICS } from "../../dist/record/metrics.js";
import { binarySize, change, ratioWithInterval, significant, whole } from "../../dist/record/units.js";
import { textTable } from "../../dist/reports/tables/table.js";
import { groupBy } from "../../dist/statistics/group.js";
import { median } from "../../dist/statistics/means.js";
import { MEASURES, SUBJECTS } from "./evidence.js";
import { PUBLISHED } from "./published.js";
import { TRAFFIC } from "./runs.js";

const COSTS = {
  encode: "Encode time",
  decode: "Decode time",
  "encode-memory": "Encode memory",
  "decode-memory": "Decode memory",
};
/** The first steps lead from the fastest config to the smallest patch. The last three are alternatives to them. */
const STEPS = [
  ["fossil", "vcdiff"],
  ["vcdiff", "optimal"],
  ["optimal", "libzstd"],
  ["libzstd", "mix"],
  ["fossil", "libzstd:level=3"],
  ["libzstd", "dcb"],
  ["libzstd", "percival"],
];

const table = (headings, rows) => textTable("", headings, rows, [...headings.keys()].slice(1));

function figureText(measure, value) {
  const [, column] = MEASURES[measure];
  const floor = METRICS[column].resolution({ timing: "call" });
  if (METRICS[column].unit === "bytes") return value < floor ? `under ${binarySize(floor)}` : binarySize(value);
  return value < 1000 ? `${significant(value, 2)} ms` : `${significant(value / 1000, 2)} s`;
}

const figuresOf = (evidence, run, label, measure) => evidence.figures(run, label, MEASURES[measure][1]);

function bySubject(evidence, measure, label, other) {
  const all = evidence.compare(measure, label, other);
  const subjects = Object.keys(SUBJECTS).map((subject) => evidence.compare(measure, label, other, subject));
  const cells = [...[all, ...subjects].map(({ ratio }) => ratioWithInterval(ratio)), significant(all.totalRatio)];
  return { label, typical: all.ratio.value, cells };
}

const subjectTable = (heading, rows) => table([heading, "all", ...Object.keys(SUBJECTS), "total"], rows);

/** Configs whose figures read alike share a row. */
function sizes(evidence) {
  const ranked = evidence.views.sizes.entries
    .filter(({ label }) => label !== "mix")
    .map(({ storedLabel: label }) => bySubject(evidence, "size", label, "mix"))
    .sort((a, b) => a.typical - b.typical);
  const alike = [...groupBy(ranked, ({ cells }) => cells.join()).values()];
  const rows = alike.map((each) => [each.map(({ label }) => label).join(", "), ...each[0].cells]);
  return subjectTable("Size over mix's", rows);
}

function traffic(evidence) {
  const rows = TRAFFIC.map((label) => [label, ...bySubject(evidence, "traffic", label, "brotli").cells]);
  return subjectTable("Signature and patch", rows);
}

function costTable(evidence, heading, measures, rows) {
  const ratios = (label, other) =>
    ["size", ...measures].map((measure) => ratioWithInterval(evidence.compare(measure, label, other).ratio));
  return table(
    [heading, "Size", ...measures.map((measure) => COSTS[measure])],
    rows.map(([name, label, other]) => [name, ...ratios(label, other)]),
  );
}

function steps(evidence) {
  const rows = STEPS.map(([from, to]) => [`${from} → ${to}`, to, from]);
  return costTable(evidence, "Step", Object.keys(COSTS), rows);
}

function medians(evidence) {
  const rows = [...new Set(STEPS.flat())].map((label) => [
    label,
    ...Object.keys(COSTS).map((measure) => figureText(measure, median(figuresOf(evidence, "costs", label, measure)))),
  ]);
  return table(["Median", ...Object.values(COSTS)], rows);
}

function programs(evidence) {
  const others = evidence.views.costs.entries.filter(({ process, label }) => process && label !== "xdelta3");
  const rows = others.map(({ storedLabel: label }) => [label, label, "xdelta3"]);
  return costTable(evidence, "Over xdelta3's", ["encode", "encode-memory", "decode-memory"], rows);
}

function large(evidence) {
  const rows = evidence.views.large.entries.map(({ storedLabel: label, process }) => [
    process ? `${label} (a whole process)` : label,
    ...["size", ...Object.keys(COSTS)].map((measure) =>
      figuresOf(evidence, "large", label, measure)
        .map((value) => figureText(measure, value))
        .join(" / "),
    ),
  ]);
  return table(["x86-64 / ARM64", "Size", ...Object.values(COSTS)], rows);
}

function dez(evidence) {
  const rows = PUBLISHED.map(([hsize, hstep, published]) => {
    const [[skipping], [plain]] = [1, 0].map((skip) =>
      evidence.figures("dez", `dez:hsize=${hsize}:hstep=${hstep}:skip=${skip}`, "patch_bytes"),
    );
    return [`${hsize}, ${hstep}`, whole(published), whole(skipping), change(published, skipping), whole(plain)];
  });
  return table(["hsize, hstep", "Published", "skip=1", "Difference", "skip=0"], rows);
}

export const TABLES = { sizes, traffic, steps, medians, programs, large, dez };
