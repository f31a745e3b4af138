/** Files written by a released version must keep opening. Each release has a folder, which is never regenerated. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { dcb, dcz } from "../../dist/algorithms/index.js";
import { describeSide } from "../../dist/corpus/input.js";
import { readBaseline } from "../../dist/harness/commands/check/baseline.js";
import { check, decodeFile, deltaFile, readResults, report, resultsCsv, run, tune } from "../../dist/harness/index.js";
import { findCorpus } from "../../dist/harness/plan/corpora.js";
import { readHistory } from "../../dist/harness/store/history.js";
import { readJournal } from "../../dist/harness/store/journal.js";
import { filesUnder, ROOT, sandbox } from "../sandbox.js";
import { surfaceOf } from "../surface.js";

const fixture = (...names) => join(ROOT, "test/fixtures", ...names);
const textOf = (...names) => readFileSync(fixture(...names), "utf8");

/** Every patch is between v1's old and new: the folders if its name says so, and otherwise the file in them. */
const sideFor = (name, side) => fixture("v1", side, name.startsWith("tree") ? "" : "text");

/** These patches do not name their format. */
const UNNAMED = { git: { format: "git" }, "tree-gzip": { algorithm: "gzip" }, "tree-mix": { algorithm: "mix" } };

async function expectApplies(name, patch) {
  const out = sandbox().path("out");
  await decodeFile(sideFor(name, "old"), patch, out, UNNAMED[name]);
  const file = name.startsWith("tree") ? join(out, "text") : out;
  expect(describeSide(file, "").sha256).toBe(describeSide(fixture("v1/new/text"), "").sha256);
}

describe.each(["v1", "v2"])("%s", (release) => {
  const stored = (name) => JSON.parse(textOf(release, name));

  test("results open whole, and keep their columns", () => {
    const results = readResults(fixture(release));
    expect(results).toEqual(stored("results.json"));
    const columns = (csv) => csv.split("\n")[0].split(",");
    const released = columns(textOf(release, "results.csv"));
    expect(columns(resultsCsv(results)).slice(0, released.length)).toEqual(released);
  });

  test("a baseline, a history and a journal open whole", () => {
    expect(readBaseline(fixture(release, "baseline.json"))).toEqual(stored("baseline.json"));
    expect(readHistory(fixture(release, "history.jsonl"))).toEqual([stored("history.jsonl")]);
    expect(new Set(readJournal(fixture(release)).cells)).toEqual(new Set(stored("results.json").cells));
  });

  test.for(readdirSync(fixture(release, "patches")))("the patch %s applies", async (name, context) => {
    const reason = { dcb, dcz }[name]?.unavailable();
    if (reason) context.skip(reason);
    await expectApplies(name, fixture(release, "patches", name));
  });
});

test.each(readdirSync(fixture("v1/signatures")))("the signature %s gives a patch that applies", async (name) => {
  const box = sandbox();
  await deltaFile(fixture("v1/signatures", name), sideFor(name, "new"), box.path("patch"));
  await expectApplies(name, box.path("patch"));
});

test("v1's unfinished run is resumed, from its config file, manifest and module", async () => {
  // A mark on the finished cell shows that it is not measured again.
  const journal = textOf("v1/unfinished/journal.jsonl").replace('"status":"ok"', '"status":"ok","message":"kept"');
  const out = sandbox({ "journal.jsonl": journal }).dir;
  const { cells } = await run({ config: fixture("v1/config.json"), out, shard: { index: 1, count: 1 }, resume: true });
  expect(cells.map(({ pair, patchBytes, message }) => [pair, patchBytes, message])).toEqual([
    ["text", 742, "kept"],
    ["text", 743, undefined],
  ]);
});

test("another release's times are not mixed with this one's", async () => {
  const timed = textOf("v1/unfinished/journal.jsonl").replace(
    '"status":"ok"',
    '"status":"ok","encode":{"rounds":[],"firstMs":[777]}',
  );
  const box = sandbox({ "journal.jsonl": timed });
  const options = { config: fixture("v1/config.json"), out: box.dir, shard: { index: 1, count: 1 }, resume: true };
  await expect(run({ ...options, seed: 4 })).rejects.toThrow(/: the setting seed changed from 3 to 4$/);
  const { cells } = await run(options);
  expect([cells[0].patchBytes, cells[0].encode]).toEqual([742, undefined]);
  expect(box.text(readdirSync(box.dir).find((name) => name.startsWith("journal-")))).toBe(timed);
});

test("v2's manifest keeps its groups", () => {
  const { pairs } = findCorpus("manifest.json", fixture("v2"), "consecutive", () => {});
  expect(pairs.map((pair) => pair.load()).map(({ name, group, old }) => [name, group, old.bytes])).toEqual([
    ["forward", "text", 692],
    ["back", "text", 741],
    ["alone", undefined, 692],
  ]);
});

/** hdiffz now defaults to LZMA, which gives smaller patches. `hdiffz:level=21` still runs the released command. */
const CHANGED_DEFAULTS = ["-a hdiffz:level is 21 by default"];

/** scripts/check-package compiles and runs v1/program.ts, which holds the types and the library's options. */
test.each(["v1", "v2"])(
  "%s's exports, commands, flags, parameters and columns are all still there",
  async (release) => {
    const now = new Set(await surfaceOf(join(ROOT, "dist")));
    const released = textOf(release, "surface.txt").trimEnd().split("\n");
    expect(released.filter((line) => !now.has(line) && !CHANGED_DEFAULTS.includes(line))).toEqual([]);
  },
);

describe("v2's timed run on a series of releases", () => {
  test("is drawn again with every file, and every CSV value in its place", async () => {
    const box = sandbox({ "results.json": textOf("v2/releases/results.json") });
    await report(box.dir, { paper: true });
    const released = textOf("v2/releases/files.txt").trimEnd().split("\n");
    expect(filesUnder(box.dir)).toEqual(expect.arrayContaining(released));
    for (const name of ["results.csv", "samples.csv", "summary.csv", "updates.csv"]) {
      const before = parse(textOf("v2/releases", name));
      const lines = new Set(before.map(String));
      const now = parse(box.text(name)).map((row) => row.slice(0, before[0].length));
      // A new metric adds rows to summary.csv.
      expect(now.filter((row) => lines.has(String(row)))).toEqual(before);
    }
  });

  test("tune and check give the same JSON, with whatever has been added", async () => {
    const selection = { corpus: fixture("v2/manifest.json"), sizesOnly: true };
    const tuned = await tune({ ...selection, algorithms: ["dez:hsize=4..12"], where: ["patch_bytes<=1000"] });
    // That release also chose finalists by their rough times, so its last ties were a matter of chance.
    const released = JSON.parse(textOf("v2/tune.json"));
    expect(tuned).toMatchObject({ ...released, ties: released.ties.slice(0, 4) });
    const baseline = fixture("v2/releases/baseline.json");
    const { summary, ...checked } = await check({ ...selection, algorithms: ["dez"], baseline });
    expect(checked).toMatchObject(JSON.parse(textOf("v2/check.json")));
  });
});

test("results from a later version are refused by name", () => {
  const box = sandbox({ "results.json": { formatVersion: 2 } });
  expect(() => readResults(box.dir)).toThrow(/formatVersion: .*written by a later deltabench/);
});
