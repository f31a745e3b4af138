/** Files written by a released version must keep opening. The fixtures are never regenerated. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeSide } from "../../dist/corpus/input.js";
import { readBaseline } from "../../dist/harness/gates/baseline.js";
import { decodeFile, readResults, resultsCsv } from "../../dist/harness/index.js";
import { readHistory } from "../../dist/harness/store/history.js";
import { readJournal } from "../../dist/harness/store/journal.js";
import { ROOT, sandbox } from "../sandbox.js";

const fixture = (name) => join(ROOT, "test/fixtures/v1", name);
const stored = (name) => JSON.parse(readFileSync(fixture(name), "utf8"));

test("results open whole, and keep their columns", () => {
  const results = readResults(fixture(""));
  expect(results).toEqual(stored("results.json"));
  const columns = (csv) => csv.split("\n")[0].split(",");
  expect(columns(resultsCsv(results))).toEqual(
    expect.arrayContaining(columns(readFileSync(fixture("results.csv"), "utf8"))),
  );
});

test("a baseline, a history and a journal open whole", () => {
  expect(readBaseline(fixture("baseline.json"))).toEqual(stored("baseline.json"));
  expect(readHistory(fixture("history.jsonl"))).toEqual([stored("history.jsonl")]);
  expect(new Set(readJournal(fixture("")).cells)).toEqual(new Set(stored("results.json").cells));
});

test.each(readdirSync(fixture("patches")))("the patch %s applies", async (name) => {
  const inside = name.startsWith("tree") ? "" : "/text";
  const out = sandbox().path("out");
  await decodeFile(fixture(`old${inside}`), fixture(`patches/${name}`), out, {
    format: name === "git" ? name : undefined,
  });
  expect(describeSide(inside ? out : join(out, "text"), "").sha256).toBe(describeSide(fixture("new/text"), "").sha256);
});

test("results from a later version are refused by name", () => {
  const box = sandbox({ "results.json": { formatVersion: 2 } });
  expect(() => readResults(box.dir)).toThrow(/formatVersion: .*written by a later deltabench/);
});
