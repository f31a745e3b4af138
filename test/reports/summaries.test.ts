import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { winners } from "../../dist/reports/analysis/update-time.js";
import { resultsCsv, summaryCsv } from "../../dist/reports/tables/csv.js";
import { latexDocument } from "../../dist/reports/tables/latex.js";
import { markdownTable } from "../../dist/reports/tables/markdown.js";
import { printedTables } from "../../dist/reports/tables/results.js";
import { summaryTable } from "../../dist/reports/tables/summary.js";
import { findings } from "../../dist/reports/text/findings.js";
import { need, sandbox } from "../sandbox.js";
import { fakeResults, HOSTILE, hostileResults } from "./fake-results.js";

const said = (results) => findings(new Dataset(results)).join("\n");
const hostileTables = () => printedTables(new Dataset(hostileResults()), { configs: 40, pairs: 9 }).tables;

test("a summary is the geometric mean of ratios, over the pairs that all completed", () => {
  const sizes = [
    [100, 200],
    [1000, 8000],
    [5, undefined],
  ];
  const results = fakeResults(["p", "q", "r"], [["a"], ["b"], ["absent"]], (_, p, c) =>
    sizes[p][c] ? { patchBytes: sizes[p][c] } : { status: c === 2 ? "unavailable" : "timeout", message: "why" },
  );
  const rows = parse(summaryCsv(results), { columns: true }).filter(
    ({ kind, column }) => kind === "all" && column === "patch_bytes",
  );
  expect(rows).toMatchObject([
    { label: "a", ratio: "1", total: "1100", verdict: "same" },
    {
      label: "b",
      pairs: "2",
      groups: "2",
      total: "8200",
      total_ratio: "7.45455",
      ratio: "4",
      losses: "2",
      worst_pair: "q",
      worst_ratio: "8",
      verdict: "unresolved",
    },
  ]);
  expect(said(results)).toMatch(
    /these 2 pairs.* Left out, .*: r. Left out, having completed too few pairs: absent.\nMeasurements without a result: 3 unavailable, 1 timeout/,
  );
});

test("findings name ties, and rank calls and processes apart", () => {
  const ms = [10, 10.1, 20, 1];
  const results = fakeResults(["p"], [["a"], ["b"], ["c"], ["tool"]], (_, __, c) => ({
    timing: c === 3 ? "process" : "call",
    encode: { rounds: [0.95, 1, 1.05].map((factor) => ({ batch: 1, samples: [ms[c] * factor] })) },
  }));
  expect(said(results)).toContain(
    "Fastest encode: a and b. That is among function calls. They are within noise of each other.",
  );
  expect(said(results)).not.toMatch(/Fastest encode.*tool/);
  expect(markdownTable(printedTables(new Dataset(results), { configs: 9, pairs: 9 }).tables[0])).toMatch(
    /\| tool \(program\) \|[\s\S]*A program's time includes/,
  );
});

test("times from different machines are not ranked, and the report says so", () => {
  const text = said(fakeResults(["p"], [["a"], ["b"]], (_, __, c) => ({ machine: `m-${c}` })));
  expect(text).toContain("The times on p do not come from one machine");
  expect(text).not.toContain("Fastest");
});

test("the faster decoder wins from the speed where the totals cross", () => {
  const [small, never, quick] = [
    { bits: 1000, decodeMs: 2 },
    { bits: 9000, decodeMs: 1.9 },
    { bits: 2000, decodeMs: 1 },
  ];
  expect(winners([quick, never, small])).toEqual([
    { option: small, from: 1e4, to: 1e6 },
    { option: quick, from: 1e6, to: 1e10 },
  ]);
});

test("in CSV, text stays text, numbers stay numbers, and what was not measured is empty", () => {
  const rows = parse(resultsCsv(hostileResults()), { columns: true, bom: true });
  expect(rows.slice(0, HOSTILE.length).map(({ algorithm }) => algorithm)).toEqual(HOSTILE.with(1, "'=1+1"));
  expect(rows[0].param_n).toBe("-1");
  expect(rows.find(({ status }) => status === "error")).toMatchObject({
    pair: "'=1+1",
    patch_bytes: "",
    encode_ms: "",
    message: HOSTILE.join("\n"),
  });
});

test("in Markdown, text stays text", () => {
  const lines = markdownTable(hostileTables().at(-1))
    .split("\n")
    .filter((line) => line.startsWith("|"));
  expect(new Set(lines.map((line) => line.replace(/\\./g, "").split("|").length)).size).toBe(1);
  expect(lines.join()).not.toContain("<img");
  expect(lines.join()).toContain("50%\\_\\\\x");
});

test("the LaTeX compiles, and shows the text as it was", (context) => {
  need(context, "pdflatex", "pdftotext");
  const box = sandbox({ "report.tex": latexDocument(hostileTables(), []) });
  box.exec("pdflatex", ["-halt-on-error", "-interaction=nonstopmode", "report.tex"]);
  const text = box.exec("pdftotext", ["report.pdf", "-"]).toString().replace(/\s/g, "");
  for (const name of ["</script><imgsrc=xonerror=alert(1)>", "=1+1", "a|b", "\\x", "50%", "[U+65E5]"])
    expect(text).toContain(name);
});

test("figures that are all below the floor get no ratio in the summary, and no total ratio", () => {
  const results = fakeResults(["p", "q", "r"], [["a"], ["b"]], (_, __, c) => ({
    encode: { rounds: [], memory: { peakBytes: 1e3, allocBytes: 1e3, footprintBytes: 1e5 * (c + 1) } },
  }));
  const rows = parse(summaryCsv(results), { columns: true });
  const row = rows.find((each) => each.label === "b" && each.column === "encode_footprint_bytes");
  expect(row).toMatchObject({ total_ratio: "", verdict: "unresolved" });
  const dataset = new Dataset(results);
  expect(markdownTable(summaryTable(dataset, dataset.entries))).toMatch(/\| b .*too small to measure/);
});

test("the configs that a chart has room for are chosen by compressed size, which all of them can be ranked by", () => {
  const sizes = [
    { patchBytes: 500, compressedBytes: 500 },
    { patchBytes: 900, compressedBytes: 100 },
  ];
  const dataset = new Dataset(fakeResults(["p"], [["packed"], ["plain"]], (_, __, c) => sizes[c]));
  expect(dataset.featured(1).map(({ label }) => label)).toEqual(["plain"]);
});
