import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv";
import * as vega from "vega";
import { compile } from "vega-lite";
import { expect, test } from "vitest";
import { historyEntry } from "../../dist/record/history.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { historyCharts } from "../../dist/reports/charts/history.js";
import { chartsOf } from "../../dist/reports/charts/index.js";
import { isReportFile } from "../../dist/reports/file-names.js";
import { fakeResults, hostileResults, pairedResults } from "./fake-results.js";

const schema = JSON.parse(
  readFileSync(createRequire(import.meta.url).resolve("vega-lite/vega-lite-schema.json"), "utf8"),
);
const validate = new Ajv({
  strict: false,
  validateFormats: false,
  validateSchema: false,
  inlineRefs: false,
  code: { optimize: false },
}).compile(schema);
const range = (length) => Array.from({ length }, (_, i) => i + 1);
const LEADING = ["tradeoff", "ranking"];
const BASIC = ["size", "encode-time", "decode-time", "memory", "decode-memory"];

async function expectSound({ name, spec }) {
  expect(validate(spec) || validate.errors.at(-2), name).toBe(true);
  const warnings = [];
  const logger = vega.logger(vega.Warn, undefined, (_method, _level, args) => warnings.push([...args].join(" ")));
  await new vega.View(vega.parse(compile(spec, { logger }).spec), { renderer: "none", logger }).runAsync();
  expect(warnings, name).toEqual([]);
}

const MIXED = [
  ["gzip"],
  ...["fossil", "dez"].flatMap((name) => ["git", "vcdiff"].map((format) => [name, { format }])),
  ...range(4).map((level) => ["mine", { level }]),
];

test.each([
  ["one cell", fakeResults(["p"], [["a"]]), [...BASIC, "anatomy", "copy-map"]],
  ["only failures", fakeResults(["p"], [["a"]], () => ({ status: "error", message: "no" })), []],
  [
    "empty patches",
    fakeResults(["p"], [["a"]], () => ({
      patchBytes: 0,
      copyMap: { bins: 32, tiles: [] },
      encode: undefined,
      decode: undefined,
    })),
    ["size", "copy-map"],
  ],
  ["calls beside a program", pairedResults(), [...LEADING, ...BASIC, "pareto", "anatomy", "copy-map", "update-time"]],
  [
    "hostile names",
    hostileResults(),
    [...LEADING, "profile", ...BASIC, "pareto", "anatomy", "copy-map", "update-time"],
  ],
  [
    "many kinds of contender",
    fakeResults(["p", "q", "r", "s"], MIXED),
    [
      ...LEADING,
      "sweep-1-overview",
      "summary",
      "ratios",
      "profile",
      "sweep-1",
      "sweep-1-time",
      ...BASIC,
      "pareto",
      "anatomy",
      "matcher-format",
      "copy-map",
      "update-time",
      "scaling-time",
      "scaling-memory",
    ],
  ],
  [
    "a sweep of 928",
    fakeResults(
      ["p"],
      range(29).flatMap((hsize) => range(32).map((hstep) => ["dez", { hsize, hstep }])),
      () => ({ encode: undefined, decode: undefined, copyMap: undefined }),
    ),
    ["ranking", "sweep-1-overview", "sweep-1", "size", "anatomy"],
  ],
])("%s: just the charts that the data supports, each valid and free of warnings", async (_, results, names) => {
  const charts = chartsOf(new Dataset(results));
  expect(charts.map(({ name }) => name)).toEqual(names);
  for (const chart of charts) {
    expect(isReportFile(`charts/${chart.name}.svg`)).toBe(true);
    await expectSound(chart);
  }
});

test("history charts are valid, and break the line where the inputs change", async () => {
  const [before, after] = [hostileResults(), hostileResults()];
  after.pairs[0].new = { ...after.pairs[0].new, sha256: "1".repeat(64) };
  const [size] = historyCharts([historyEntry("a", before), historyEntry("b", after)]);
  await expectSound(size);
  expect(
    [size.spec.concat[0], size.spec.concat.at(-1)].map(
      ({ data }) => new Set(data.values.map(({ comparable }) => comparable)).size,
    ),
  ).toEqual([2, 1]);
});

test("a history charts footprints and instructions from the commit that first has them", () => {
  const charts = historyCharts([historyEntry("a", fakeResults(["p"], [["gzip"]])), historyEntry("b", pairedResults())]);
  const values = (name) =>
    charts.find((chart) => chart.name === name).spec.concat[0].data.values.map(({ value }) => value);
  expect(["history-footprint", "history-decode-instructions"].map(values)).toEqual([
    [undefined, 3e6],
    [undefined, 30e6],
  ]);
});

test("a config has one colour in every chart, which no other config has", () => {
  const rows = chartsOf(new Dataset(fakeResults(["p", "q"], MIXED))).flatMap(({ spec }) =>
    spec.concat.flatMap(({ data }) => data.values),
  );
  expect(new Set(rows.map(({ tip, colour }) => /^\S+?(?=:? )/.exec(tip)[0] + colour)).size).toBe(MIXED.length);
  expect(new Set(rows.map(({ colour }) => colour)).size).toBe(MIXED.length);
});
