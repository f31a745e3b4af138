/** The same inputs get the same answer, whichever command or option asks. */
import { mkdirSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { check, run, summaryCsv, tune } from "../../dist/harness/index.js";
import { moduleSource, SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

test.each([
  [4000, 16_000, true],
  [100_000, 400_000, false],
])("tune and summary.csv agree on modules that allocate %i and %i bytes", async (small, large, tied) => {
  const encode = "globalThis.kept = new Uint8Array(params.bytes); return next;";
  const box = sandbox({ ...SMALL, "a.mjs": moduleSource({ encode, extra: "params: { bytes: { default: 1 } }," }) });
  const selection = {
    files: [box.path("old"), box.path("new")],
    algorithms: [`${box.path("a.mjs")}:bytes=${small},${large}`],
    rounds: 1,
  };
  const { ties } = await tune({ ...selection, minimize: "encode_alloc_bytes" });
  const rows = parse(summaryCsv(await run(selection)), { columns: true });
  const row = rows.find(({ label, column }) => label.endsWith(large) && column === "encode_alloc_bytes");
  expect([ties.length > 0, row.ties === "1"]).toEqual([tied, tied]);
});

test("resuming a finished run keeps its date", async () => {
  const options = { pairs: ["gpl"], algorithms: ["fossil"], sizesOnly: true, shard: { index: 1, count: 1 } };
  const out = sandbox().dir;
  const first = await run({ ...options, out });
  expect((await run({ ...options, out, resume: true })).created).toBe(first.created);
});

test("an empty file and an empty folder are told apart, though they have one hash", async () => {
  const pairs = ["file", "folder"].map((name) => ({ name, old: name, new: name }));
  const box = sandbox({ file: "", "manifest.json": { name: "empty", version: "1", pairs } });
  mkdirSync(box.path("folder"));
  const { cells } = await run({ corpus: box.path("manifest.json"), algorithms: ["fossil"], sizesOnly: true, jobs: 1 });
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok"]);
});

test("check chooses pairs by its config file as it does by --pair", async () => {
  const box = sandbox({ "config.json": { pairs: ["gpl"] } });
  const options = { algorithms: ["fossil"], sizesOnly: true, baseline: box.path("baseline.json") };
  await check({ ...options, update: true });
  const before = box.text("baseline.json");
  const byFile = { ...options, config: box.path("config.json") };
  expect(await check(byFile)).toEqual(await check({ ...options, pairs: ["gpl"] }));
  await check({ ...byFile, update: true });
  expect(box.text("baseline.json")).toBe(before);
});
