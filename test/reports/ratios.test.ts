import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { chartsOf } from "../../dist/reports/charts/index.js";
import { resultsCsv } from "../../dist/reports/tables/csv.js";
import { methodTables } from "../../dist/reports/tables/method.js";
import { printedTables } from "../../dist/reports/tables/results.js";
import { terminalTable } from "../../dist/reports/tables/terminal.js";
import { findings } from "../../dist/reports/text/findings.js";
import { methodText } from "../../dist/reports/text/method.js";
import { fakeResults, pairedResults } from "./fake-results.js";

const rowsOf = (results, options) => parse(resultsCsv(results, options), { columns: true });
const column = (results, name, options) => rowsOf(results, options).map((row) => row[name]);
const said = (results) => findings(new Dataset(results)).join("\n");
const printed = (results) => printedTables(new Dataset(results), { configs: 9, pairs: 9 }).tables;

test("turns tell apart times that the noise of rounds hides", () => {
  const results = pairedResults();
  expect(said(results)).toContain(
    "Fastest encode: a. That is among function calls. Next is b, which takes 10% longer before compression.",
  );
  const [times, ratios] = printed(results);
  expect(times.rows.map(({ cells }) => cells[3].text)).toEqual(["30 ms", "10 ms", "11 ms", "50 ms"]);
  expect(ratios.rows.map(({ cells }) => cells[1].text)).toEqual([
    "3.00 (2.92 to 3.08)",
    "1",
    "1.10 (1.07 to 1.13)",
    "",
  ]);
  expect(ratios.notes.join(" ")).toMatch(/ratio is to a .*no ratio for tool.*--reference/);
  // Student's t for three rounds is 4.303, and their logarithms are one step apart.
  const bounds = (value, step) => [-1, 1].map((side) => expect.closeTo(value * step ** ((side * 4.3027) / 3 ** 0.5)));
  const interval = (name) => ["low", "high"].map((end) => Number(rowsOf(results)[2][`encode_${name}_${end}`]));
  expect([interval("ratio"), interval("ms")]).toEqual([bounds(1.1, 1.01), bounds(11, 2)]);
  for (const cell of results.cells) for (const round of cell.encode.rounds) delete round.paired;
  expect(said(results)).toContain("Fastest encode: a and b.");
});

test("the reference is the flag's, the run's, or the first that is no baseline and completed a pair", () => {
  const results = pairedResults();
  expect(column(results, "encode_ratio").map(Number)).toEqual([3, 1, 1.1, 0].map((n) => expect.closeTo(n, 3)));
  expect(column(results, "encode_ratio", { reference: "tool" })).toEqual(["", "", "", "1"]);
  expect(column({ ...results, reference: "b" }, "encode_ratio")[2]).toBe("1");
  expect(column({ ...results, reference: "b" }, "reference", { reference: "gzip" })[0]).toBe("gzip");
  expect(() => resultsCsv(results, { reference: "c" })).toThrow("Choose from: gzip, a, b, tool");
  const failed = fakeResults(["p"], [["a"], ["b"]], (_, __, c) => (c ? {} : { status: "error" }));
  expect(column(failed, "encode_ratio")).toEqual(["", "1"]);
});

test("two rounds give no interval anywhere, and nothing is fastest", () => {
  const results = pairedResults([1, 1]);
  for (const row of rowsOf(results))
    expect(Object.keys(row).filter((name) => /_(low|high)$/.test(name) && row[name] !== "")).toEqual([]);
  expect(said(results)).toContain("Fastest: Not known. That takes --rounds 3");
  expect(said(results)).not.toMatch(/Fastest (en|de)code/);
  expect(printed(results)[1].rows.filter(({ cells }) => cells[1].best || cells[1].text.includes(" to "))).toEqual([]);
  const { spec } = chartsOf(new Dataset(results)).find(({ name }) => name === "encode-time");
  expect(spec.concat.map(({ data }) => data.values.map((row) => "low" in row))).toEqual([
    [false, false, false],
    [false],
  ]);
});

test("older results get a footprint, by which calls and programs are ranked together", () => {
  const results = fakeResults(["p"], [["a"], ["tool"]], (_, __, c) => ({ timing: c ? "process" : "call" }));
  results.pairs[0].old.bytes = 20e6;
  expect(column(results, "encode_footprint_bytes")).toEqual(["22030000", "4000000"]);
  expect(column(results, "decode_footprint_bytes")).toEqual(["22001000", "4000000"]);
  expect(said(results)).toContain("Least memory: tool. It takes about 3.81 MiB to encode");
  expect(methodText(results).join(" ")).toMatch(/not interleaved.*is derived/);
  expect(methodText(pairedResults()).join(" ")).not.toMatch(/not interleaved|is derived/);
});

test("the other costs are shown, within a terminal's width", () => {
  const results = pairedResults();
  expect(rowsOf(results)[2]).toMatchObject({
    encode_first_ms: "220",
    encode_cpu_ms: "22",
    encode_footprint_bytes: "9000000",
    encode_instructions: "11000000",
  });
  expect(said(results)).toMatch(/Using several cores.*: b\./);
  const text = printed(results)
    .map((table) => terminalTable(table))
    .join("");
  expect(text).toMatch(/p: instructions\n[\s\S]*b +11,000,000/);
  expect(text).not.toMatch(/.{101}/);
  results.contenders[1].toolchain = "cc -O2";
  expect(methodTables(results)[1].rows[1].cells.at(-1).text).toBe("cc -O2");
});
