/** One entry in the table of metrics must be enough to reach every output. */
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { historyEntry } from "../../dist/record/history.js";
import { COLUMNS, GATED_COLUMNS, METRICS } from "../../dist/record/metrics.js";
import { resultsCsv, summaryCsv } from "../../dist/reports/tables/csv.js";
import { sandbox } from "../sandbox.js";
import { fakeResults } from "./fake-results.js";

METRICS.padded_bytes = { ...METRICS.patch_bytes, of: (cell) => cell.patchBytes + 24 };
COLUMNS.push("padded_bytes");
GATED_COLUMNS.push("padded_bytes");
const results = fakeResults(["p"], [["a"], ["b"]]);

test("a new metric is the last column of results.csv, and is in the summary and the history", () => {
  expect(parse(resultsCsv(results)).map((row) => row.at(-1))).toEqual(["padded_bytes", "1024", "1124"]);
  expect(summaryCsv(results)).toContain("b,all,padded_bytes,1,1,1124,");
  expect(historyEntry("commit", results).cells[0].values.padded_bytes).toBe(1024);
});

test("a new metric is a goal for tune", async () => {
  const { Goal } = await import("../../dist/harness/commands/tune/goal.js");
  expect(new Goal("padded_bytes", []).score([results.cells[0]])).toEqual({ objective: 1024, violation: 0 });
});

test("a new metric with a gate rule is stored in the baseline, and gated", async () => {
  const { readBaseline } = await import("../../dist/harness/commands/check/baseline.js");
  const { judge } = await import("../../dist/harness/commands/check/judge.js");
  const { update } = await import("../../dist/harness/commands/check/update.js");
  const path = sandbox().path("baseline.json");
  const empty = { formatVersion: 2, pairs: [], cells: [] };
  const pairs = [{ pair: "p", old: "0", new: "1" }];
  update(path, [empty, empty], pairs, results.cells);
  const baseline = readBaseline(path);
  baseline.cells[0].padded_bytes--;
  const [verdict] = judge(baseline, pairs, results.cells, {}).verdicts;
  expect(verdict.outcome).toBe("failed");
  expect(verdict.detail).toContain("padded_bytes from 1,023 to 1,024");
});
