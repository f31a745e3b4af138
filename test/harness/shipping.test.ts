import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { shareBudget } from "../../dist/harness/commands/tune/fairness.js";
import { chooseHeldOut } from "../../dist/harness/commands/tune/holdout.js";
import { check, run, tune } from "../../dist/harness/index.js";
import { parseCompressor } from "../../dist/harness/plan/compressor-spec.js";
import { compressorTitle } from "../../dist/harness/worker/compressor.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { updatesCsv } from "../../dist/reports/tables/updates.js";
import { updatesFinding } from "../../dist/reports/text/updates.js";
import { fakeResults } from "../reports/fake-results.js";
import { sandbox } from "../sandbox.js";

const text = (lines) => Array.from({ length: lines }, (_, i) => `line ${(i * i) % 997}\n`).join("");
function releases() {
  const box = sandbox({ "r/v1": text(100), "r/v2": text(200), "r/v3": text(300), "r/v4": text(400) });
  return { box, options: { corpus: box.path("r"), sizesOnly: true, jobs: 1 } };
}

test("a compressor's spec is checked, and the default keeps its recorded name", () => {
  expect(compressorTitle(parseCompressor("brotli"))).toBe("Brotli quality 9");
  expect(parseCompressor("gzip:level=6")).toEqual({ name: "gzip", level: 6 });
  for (const bad of ["lzma", "gzip:6", "gzip:level=10", "gzip:level=1.5", "gzip:level=1..3", "none:level=1"])
    expect(() => parseCompressor(bad), bad).toThrow();
});

test("a run records the full download with no baseline, and a chain with a link left out is blank", async () => {
  const { options } = releases();
  const pairs = ["v1..v2", "v3..v4", "v1..v4"];
  const results = await run({
    ...options,
    series: "updates",
    pairs,
    algorithms: ["fossil"],
    compressor: "gzip:level=6",
  });
  const full = gzipSync(text(400), { level: 6 }).length;
  const [, last, direct] = results.cells.map((cell) => cell.compressedBytes);
  expect(updatesCsv(results).split("\n").slice(1, -1)).toEqual([
    `fossil,v1,${direct},,${full},full`,
    `fossil,v3,${last},${last},${full},direct`,
  ]);
});

test.each([
  [[100, 100, 120], 1000, "a,1,120,200,1000,direct", "do not chain"],
  [[100, 100, 250], 1000, "a,1,250,200,1000,chain", "chain the patches"],
  [[100, 100, 120], 90, "a,1,120,200,90,full", "serve the full download"],
  [[undefined, 100, 120], 1000, "a,1,120,,1000,direct", "is open"],
])("patches of %j against %i in full", (sizes, fullBytes, row, advice) => {
  const names = ["1..2", "2..3", "1..3"];
  const results = fakeResults(names, [["a"]], (_, p) =>
    sizes[p] ? { compressedBytes: sizes[p] } : { status: "error" },
  );
  for (const pair of results.pairs) [pair.old.version, pair.new.version] = pair.name.split("..");
  results.updates = { newest: "3", steps: names.slice(0, 2), fullBytes };
  expect(updatesCsv(results).split("\n")[1]).toBe(row);
  expect(updatesFinding(new Dataset(results))[0]).toContain(advice);
});

test("check gates compressed sizes after the compressor that it recorded, and no other", async () => {
  const { box, options } = releases();
  const gate = {
    ...options,
    pairs: ["v1..v2"],
    algorithms: ["fossil"],
    baseline: box.path("b.json"),
    compressor: "gzip",
  };
  await check({ ...gate, update: true });
  const other = await check({ ...gate, compressor: "none" });
  expect(other).toMatchObject({ exitCode: 2, summary: expect.stringContaining("the baseline has gzip level 9") });
  const baseline = JSON.parse(readFileSync(gate.baseline, "utf8"));
  baseline.cells[0].compressed_bytes--;
  box.write("b.json", JSON.stringify(baseline));
  expect((await check(gate)).verdicts).toMatchObject([{ verdict: "regressed" }]);
});

test("tune picks one winner of several specs by its total over every pair, and refuses unlike sizes", async () => {
  const options = { ...releases().options, series: "last", algorithms: ["gzip", "fossil"] };
  const { best, bySpec, heldOut } = await tune({ ...options, minimize: "compressed_bytes", aggregate: "total" });
  expect([best.spec, bySpec.length, heldOut]).toEqual(["fossil", 2, null]);
  expect(bySpec[1].values.patch_bytes).toBe(3 * gzipSync(text(400), { level: 9 }).length);
  await expect(tune(options)).rejects.toThrow("use --minimize compressed_bytes");
});

test("what a small grid leaves of its share goes to the others", () => {
  expect(shareBudget([900, 1, 9, 900], 100)).toEqual([45, 1, 9, 45]);
});

test("groups are held out whole, and never the largest pair's under a limit on memory", () => {
  const pairs = [..."aabbcc"].map((group, i) => ({ name: group + i, group, old: { bytes: i }, new: { bytes: i } }));
  const outcomes = (keep) => new Set(Array.from({ length: 20 }, (_, seed) => chooseHeldOut(pairs, seed, keep).join()));
  expect(outcomes(false)).toEqual(new Set(["a0,a1", "b2,b3", "c4,c5"]));
  expect(outcomes(true)).toEqual(new Set(["a0,a1", "b2,b3"]));
});
