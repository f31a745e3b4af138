/** How counts are judged and kept. test/heavy has the real ones. */
import { expect, test } from "vitest";
import { readBaseline } from "../../dist/harness/commands/check/baseline.js";
import { judge } from "../../dist/harness/commands/check/judge.js";
import { setupOf } from "../../dist/harness/commands/check/setup.js";
import { update } from "../../dist/harness/commands/check/update.js";
import { judgeCounts } from "../../dist/harness/commands/compare/counts.js";
import { takeMarked } from "../../dist/harness/platform/callgrind.js";
import { cRuntime } from "../../dist/harness/runtimes/c/index.js";
import { javaScriptRuntime } from "../../dist/harness/runtimes/javascript/index.js";
import { SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

const pairs = [{ pair: "p", old: "1", new: "2" }];
const bare = { pair: "p", config: "a", patch_bytes: 100 };
const line = { ...bare, encode_instructions: 1000, decode_instructions: 10, measured_with: { instruction: "V 1" } };
const baselineOf = (...cells) => ({ formatVersion: 2, pairs, cells });
const uncounted = { pair: "p", label: "a", status: "ok", patchBytes: 100 };
const cell = (instructions, instruction = "V 1") => ({
  ...uncounted,
  encode: { instructions },
  decode: { instructions: 10 },
  setup: { instruction },
});
const ON = { instructions: true };

test.each([
  [line, cell(1009), ON, 0, /Gated: .*instructions in 1 result/],
  [line, cell(1011), ON, 1, /1 regressed/],
  [line, { ...cell(3000), runtime: javaScriptRuntime }, ON, 0, /1 unchanged/],
  [line, { ...cell(3011), runtime: javaScriptRuntime }, ON, 1, /1 regressed/],
  [line, cell(1011), { ...ON, instructionTolerance: 2 }, 0, /1 unchanged/],
  [line, cell(1000, "V 2"), ON, 2, /^Not comparable.*has V 1, and this is V 2/],
  [bare, cell(1000), ON, 2, /No count could be gated/],
  [line, uncounted, {}, 0, /Not gated: .*instructions \(no --instructions\)/],
  [bare, { ...uncounted, runtime: cRuntime }, {}, 0, /^(?!.*(instructions|import))/],
])("check, case %#", (stored, measured, options, exitCode, summary) =>
  expect(judge(baselineOf(stored), pairs, [measured], options)).toMatchObject({
    exitCode,
    summary: expect.stringMatching(summary),
  }),
);

test("an update keeps the counts that it did not measure, or says that it has dropped them", () => {
  const path = sandbox().path("b.json");
  const parts = [baselineOf(line), { pairs: [], cells: [] }];
  expect(update(path, parts, pairs, [uncounted]).summary).toContain("Kept the earlier instruction counts");
  expect(readBaseline(path).cells).toEqual([line]);
  update(path, parts, pairs, [cell(1005)]);
  expect(readBaseline(path).cells).toEqual([{ ...line, encode_instructions: 1005 }]);
  expect(update(path, parts, [{ ...pairs[0], new: "3" }], [uncounted]).summary).toContain("1 instructions dropped");
});

test("a module's count depends on the exact Node, and C's figures on the compiler instead", () => {
  expect(setupOf({ source: { runtime: "javascript" } }, {}, "V").instruction).toContain(process.versions.node);
  expect(setupOf({ source: { runtime: "c" }, toolchain: "cc -O2", version: "7" }, {}, "V")).toEqual({
    memory: `cc -O2 on ${process.platform} ${process.arch}`,
    instruction: "cc -O2 under V",
  });
});

test("compare's verdicts", () =>
  expect([1010, 1011, 980, undefined].map((count) => judgeCounts(1000, count, 1).verdict)).toEqual([
    "no change",
    "more instructions",
    "fewer instructions",
    "not counted",
  ]));

test("only what lies between the marks is counted, and stray marks are refused", () => {
  const folderOf = (length) =>
    sandbox(Object.fromEntries(Array.from({ length }, (_, i) => [`dump.7.${i + 1}`, `totals: ${i + 1}\n`]))).dir;
  expect(takeMarked(folderOf(12), 3)).toEqual([3, 7, 11]);
  expect(() => takeMarked(folderOf(8), 1)).toThrow(/load average/);
});

test("without Valgrind, the message says how to get it", () => {
  const { status, stderr } = sandbox(SMALL).cli(["run", "old", "new", "--instructions"], { PATH: "" });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/apt install valgrind|Valgrind on Linux/)]);
});
