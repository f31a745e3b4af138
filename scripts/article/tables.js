// The appendix's tables.
import { binarySize, change, ratioWithInterval, significant, timeText, whole } from "../../dist/record/units.js";
import { textTable } from "../../dist/reports/tables/table.js";
import { geometricMean } from "../../dist/statistics/means.js";
import { KINDS } from "./names.js";
import { PUBLISHED } from "./published.js";
import { CLASSIC, TRAFFIC } from "./runs.js";

const COSTS = {
  encode: "Encode",
  decode: "Decode",
  "encode-memory": "Memory to encode",
  "decode-memory": "Memory to decode",
};

const table = (headings, rows) => textTable("", headings, rows, [...headings.keys()].slice(1));

export function figureText(measure, value) {
  if (measure.endsWith("memory")) return binarySize(value);
  return measure.endsWith("code") ? timeText(value) : whole(value);
}

function costCell(evidence, run, measure, label) {
  const phase = measure.split("-")[0];
  const isInexact =
    measure.endsWith("memory") && evidence.cells(run, label).some((cell) => cell[phase].memory.footprintBy !== "count");
  return (isInexact ? "about " : "") + figureText(measure, geometricMean(evidence.figures(run, measure, label)));
}

const costCells = (evidence, run, label) =>
  Object.keys(COSTS).map((measure) => costCell(evidence, run, measure, label));

function gpl(evidence) {
  const rows = CLASSIC.map((label) => [
    label,
    whole(evidence.figures("gpl", "written", label)[0]),
    whole(evidence.figures("formats", "written", `${label}:format=vcdiff`)[0]),
    whole(evidence.figures("gpl", "size", label)[0]),
    ...costCells(evidence, "gpl", label),
  ]);
  return table(["Config", "As written", "In VCDIFF's format", "With Brotli", ...Object.values(COSTS)], rows);
}

function comparisonRows(evidence, run, labels, other) {
  return labels
    .map((label) => ({ label, ...evidence.compare(run, "size", label, other) }))
    .sort((a, b) => a.ratio.value - b.ratio.value)
    .map(({ label, ratio, totalRatio, wins, each, worst }) => [
      label === "full" ? "no delta" : label,
      ratioWithInterval(ratio),
      significant(totalRatio),
      `${wins} of ${each.length}`,
      `${significant(worst.ratio, 2)} on ${worst.pair.name}`,
    ]);
}

const comparisonTable = (...query) =>
  table(["Config", "Typical", "Total", "Smaller on", "Worst"], comparisonRows(...query));

function sizes(evidence, run) {
  const labels = evidence.runs[run].entries
    .map(({ storedLabel }) => storedLabel)
    .filter((label) => label !== "libzstd");
  return comparisonTable(evidence, run, [...labels, "full"], "libzstd");
}

const traffic = (evidence) => comparisonTable(evidence, "traffic", [...TRAFFIC, "vcdiff"], "full");
const best = (evidence) => comparisonTable(evidence, "best", ["fossil", "vcdiff", "optimal"], "libzstd");

function kinds(evidence) {
  const labels = ["bsdiff", "hdiffz", "dcb", "relink"];
  const rows = Object.entries(KINDS).flatMap(([run, titles]) =>
    Object.entries(titles).map(([kind, title]) => {
      const pairs = evidence.pairs(run, kind);
      const cell = (label) =>
        run === "native" && label === "hdiffz"
          ? ""
          : ratioWithInterval(evidence.compare(run, "size", label, "libzstd", kind).ratio);
      return [title, String(pairs.length), String(new Set(pairs.map(({ group }) => group)).size), ...labels.map(cell)];
    }),
  );
  return table(["Kind", "Pairs", "Groups", ...labels], rows);
}

function costs(evidence, timing) {
  const entries = evidence.runs.costs.entries.filter(({ process }) => process === (timing === "programs"));
  const rows = entries.map(({ storedLabel: label }) => [
    label,
    costCell(evidence, "costs", "size", label),
    ...costCells(evidence, "costs", label),
  ]);
  return table(["Config", "Bytes", ...Object.values(COSTS)], rows);
}

function large(evidence) {
  const labels = [...evidence.runs.large.entries.map(({ storedLabel }) => storedLabel), "full"];
  const rows = labels.map((label) => [
    label === "full" ? "no delta" : label,
    ...evidence.figures("large", "size", label).map(binarySize),
  ]);
  return table(["Config", ...evidence.pairs("large").map(({ name }) => name)], rows);
}

function dez(evidence) {
  const rows = PUBLISHED.map(([hsize, hstep, published]) => {
    const [[skipping], [plain]] = [1, 0].map((skip) =>
      evidence.figures("formats", "written", `dez:hsize=${hsize}:hstep=${hstep}:skip=${skip}`),
    );
    return [`${hsize}, ${hstep}`, whole(published), whole(skipping), change(published, skipping), whole(plain)];
  });
  return table(["hsize, hstep", "Published", "skip=1", "Difference", "skip=0"], rows);
}

export const TABLES = { gpl, sizes, best, kinds, costs, large, traffic, dez };
