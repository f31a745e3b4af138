/** A size and a time that are set against each other belong to the same bytes. */
import { readFileSync } from "node:fs";
import { brotliCompressSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { brotliOptions } from "../../dist/algorithms/baselines.js";
import { Goal } from "../../dist/harness/commands/tune/goal.js";
import { METRICS, resultsCsv, run } from "../../dist/harness/index.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { frontsOn } from "../../dist/reports/analysis/fronts.js";
import { ratioOf } from "../../dist/reports/analysis/ratios.js";
import { findings } from "../../dist/reports/text/findings.js";
import { fakeResults } from "../reports/fake-results.js";
import { ROOT } from "../sandbox.js";

test("a run times the compressor only where it is used, and compresses the new file alone", async () => {
  const results = await run({ pairs: ["gpl"], algorithms: ["fossil", "brotli:level=10", "gzip"], rounds: 1 });
  const [fossil, brotli] = parse(resultsCsv(results), { columns: true, cast: true });
  const full = brotliCompressSync(
    readFileSync(`${ROOT}corpus/data/licenses/GPL-3.txt`),
    brotliOptions(35_147, 9),
  ).length;
  expect([fossil.sent_bytes, fossil.full_bytes, brotli.full_bytes]).toEqual([fossil.compressed_bytes, full, full]);
  expect([brotli.sent_bytes, brotli.sent_encode_ms, brotli.sent_decode_ms]).toEqual([
    brotli.patch_bytes,
    brotli.encode_ms,
    brotli.decode_ms,
  ]);
  for (const phase of ["encode", "decode"]) {
    const { ms } = results.cells[0][phase].rounds[0].compressor;
    expect(fossil[`sent_${phase}_ms`] / (fossil[`${phase}_ms`] + ms)).toBeCloseTo(1, 4);
  }
  const dataset = new Dataset(results);
  expect(dataset.entries.map(({ label }) => label)).toEqual(["fossil", "brotli:level=10", "gzip:level=9"]);
  expect(findings(dataset).join(" ")).not.toContain("does not show");
});

const timed = (ms, compressorMs) => ({
  rounds: [1, 2, 3].map(() => ({
    batch: 1,
    samples: [ms],
    paired: { to: "quick", ratio: ms },
    compressor: compressorMs && { ms: compressorMs, share: compressorMs / ms },
  })),
});
const twoConfigs = (compressorMs) =>
  fakeResults(["p"], [["quick"], ["thorough"]], (_cell, _pair, i) => {
    const phase = timed([1, 4][i], compressorMs?.[i]);
    return { patchBytes: [3000, 1000][i], compressedBytes: [950, 900][i], encode: phase, decode: phase };
  });

test("the compressor's time can reverse an order, in a ratio and on a front", () => {
  const dataset = new Dataset(twoConfigs([11, 2]));
  const [quick, thorough] = dataset.cells;
  expect(
    ["encode_ms", "sent_encode_ms"].map((column) => ratioOf([thorough], [quick], column).value.toFixed(2)),
  ).toEqual(["4.00", "0.50"]);
  const [{ front }] = frontsOn(dataset, dataset.pairs[0]);
  expect(front.map(({ bytes, ms }) => [bytes, Math.round(ms)])).toEqual([[900, 6]]);
});

test("results that did not time the compressor set raw sizes against raw times", () => {
  const dataset = new Dataset(twoConfigs());
  expect(METRICS.sent_encode_ms.of(dataset.cells[0])).toBeUndefined();
  const [{ front }] = frontsOn(dataset, dataset.pairs[0]);
  expect(front.map(({ bytes }) => bytes)).toEqual([3000, 1000]);
});

test.each([
  ["compressed_bytes", "encode_ms<=5", ["compressed_bytes", "sent_encode_ms"]],
  ["decode_ms", "sent_bytes<=900", ["sent_decode_ms", "sent_bytes"]],
  ["patch_bytes", "encode_ms<=5", ["patch_bytes", "encode_ms"]],
  ["encode_ms", "decode_ms<=5", ["encode_ms", "decode_ms"]],
])("tune's goal of %s where %s uses %j", (minimize, where, columns) =>
  expect(new Goal(minimize, [where]).columns).toEqual(columns),
);

test("tune refuses a raw size with a time that includes the compressor", () =>
  expect(() => new Goal("patch_bytes", ["sent_encode_ms<=5"])).toThrow("use sent_bytes"));
