/** One entry in the table of metrics must be enough to reach every output. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "../sandbox.js";
import { fakeResults } from "./fake-results.js";

/** Test files share their modules, so the metric is added in a process of its own. */
const SCRIPT = `
import { readFileSync } from "node:fs";
import { COLUMNS, GATED_COLUMNS, METRICS } from "./record/metrics.js";

METRICS.padded_bytes = { ...METRICS.patch_bytes, of: (cell) => cell.patchBytes + 24 };
COLUMNS.push("padded_bytes");
GATED_COLUMNS.push("padded_bytes");

const { historyEntry } = await import("./record/history.js");
const { resultsCsv, summaryCsv } = await import("./reports/tables/csv.js");
const { Goal } = await import("./harness/commands/tune/goal.js");
const { readBaseline } = await import("./harness/commands/check/baseline.js");
const { judge } = await import("./harness/commands/check/judge.js");
const { update } = await import("./harness/commands/check/update.js");

const { results, path } = JSON.parse(readFileSync(0, "utf8"));
const empty = { formatVersion: 2, pairs: [], cells: [] };
const pairs = [{ pair: "p", old: "0", new: "1" }];
update(path, [empty, empty], pairs, results.cells);
const baseline = readBaseline(path);
baseline.cells[0].padded_bytes--;

console.log(JSON.stringify({
  csv: resultsCsv(results),
  summary: summaryCsv(results),
  history: historyEntry("commit", results).cells[0].values,
  score: new Goal("padded_bytes", []).score([results.cells[0]]),
  verdict: judge(baseline, pairs, results.cells, {}).verdicts[0],
}));
`;

test("a new metric reaches results.csv, summary.csv, the history, tune, the baseline and check", () => {
  const input = JSON.stringify({ results: fakeResults(["p"], [["a"], ["b"]]), path: sandbox().path("baseline.json") });
  const { csv, summary, history, score, verdict } = JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", SCRIPT], { cwd: join(ROOT, "dist"), input }),
  );
  expect(parse(csv).map((row) => row.at(-1))).toEqual(["padded_bytes", "1024", "1124"]);
  expect(summary).toContain("b,all,padded_bytes,1,1,1124,");
  expect(history.padded_bytes).toBe(1024);
  expect(score).toEqual({ objective: 1024, violation: 0 });
  expect(verdict.outcome).toBe("failed");
  expect(verdict.detail).toContain("padded_bytes from 1,023 to 1,024");
});
