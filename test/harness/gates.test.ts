import { describe, expect, test } from "vitest";
import { judge } from "../../dist/harness/commands/check/judge.js";
import { compare } from "../../dist/harness/index.js";
import { moduleSource, SMALL } from "../data.js";
import { need, sandbox } from "../sandbox.js";

describe("check's verdicts", () => {
  const pairs = [{ pair: "p", old: "1", new: "2" }];
  const baseline = {
    formatVersion: 1,
    pairs,
    cells: [{ pair: "p", config: "a", patch_bytes: 100, encode_alloc_bytes: 1e7 }],
  };
  const cell = (patchBytes, allocBytes = 1e7, rest = {}) => ({
    pair: "p",
    label: "a",
    status: "ok",
    patchBytes,
    encode: { rounds: [], memory: { allocBytes } },
    ...rest,
  });
  test.each([
    [[cell(100)], pairs, 0, ["unchanged"]],
    [[cell(101)], pairs, 1, ["regressed"]],
    [[cell(99)], pairs, 0, ["improved"]],
    [[cell(100, 1.19e7)], pairs, 0, ["unchanged"]],
    [[cell(99, 1.3e7)], pairs, 1, ["regressed"]],
    [[cell(undefined, 0, { status: "mismatch" })], pairs, 1, ["failed"]],
    [[cell(undefined, 0, { status: "unavailable" })], pairs, 1, ["failed"]],
    [[cell(100, 1e7, { label: "b" })], pairs, 1, ["new", "vanished"]],
    [[cell(500)], [{ ...pairs[0], new: "3" }], 2, ["changed inputs"]],
    [[cell(100)], [{ ...pairs[0], old: "3" }], 2, ["changed inputs"]],
  ])("case %#", (cells, now, exitCode, verdicts) => {
    const result = judge(baseline, now, cells, {});
    expect([result.exitCode, result.verdicts.map(({ verdict }) => verdict)]).toEqual([exitCode, verdicts]);
  });
});

test("check, from a missing baseline to a regression", () => {
  const padded = (pad) =>
    moduleSource({
      name: "a<b|c",
      extra: `params: { pad: { default: ${pad} } },`,
      encode: "return Buffer.concat([next, Buffer.alloc(params.pad)]);",
      decode: "return patch.slice(0, -params.pad);",
    });
  const box = sandbox({ ...SMALL, "m.mjs": padded(5) });
  const check = (...args) =>
    box.cli(["check", "old", "new", "-a", "./m.mjs", ...args], { GITHUB_STEP_SUMMARY: box.path("step.md") });
  expect(check()).toMatchObject({ status: 2, stderr: expect.stringContaining("--update") });
  expect(check("--update").status).toBe(0);
  expect(box.json("deltabench-baseline.json").cells).toEqual([
    expect.objectContaining({ patch_bytes: 2509, encode_alloc_bytes: expect.any(Number) }),
  ]);
  box.write("m.mjs", padded(4));
  expect(check()).toMatchObject({ status: 0, stdout: expect.stringMatching(/improved[\s\S]*--update/) });
  box.write("m.mjs", padded(6));
  expect(check("--sizes-only", "--junit", "j.xml")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("from 2,509 to 2,510"),
  });
  expect(box.text("j.xml")).toMatch(/failures="1"[\s\S]*name="a&#60;b\|c"><failure message="regressed/);
  expect(box.text("step.md")).toContain("| a&lt;b\\|c | regressed |");
});

test("compare takes one config against itself, and says when nothing is settled", async () => {
  const { exitCode, verdicts } = await compare({
    algorithms: ["fossil", "fossil"],
    pairs: ["gpl"],
    timeBudget: 0.001,
    phases: ["decode"],
  });
  expect([exitCode, verdicts]).toMatchObject([0, [{ verdict: "unresolved", outcome: "skipped" }]]);
});

test("compare --base-ref takes a module and its imports from git, and leaves the work tree alone", (context) => {
  need(context, "git");
  const top = 'import { ms } from "./cost.mjs"; import { wait } from "waiter";';
  const box = sandbox({
    ...SMALL,
    "src/m.mjs": moduleSource({ top, encode: "wait(ms); return next;" }),
    "src/cost.mjs": "export const ms = 2;",
    ".gitignore": "node_modules",
    "node_modules/waiter/index.js":
      "exports.wait = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);",
  });
  box.git("init", "-q");
  box.git("add", ".");
  box.git("commit", "-qm", "base");
  box.write("src/cost.mjs", "export const ms = 30;");
  const { status, stdout } = box.cli([
    "compare",
    "old",
    "new",
    "-a",
    "./src/m.mjs",
    "--base-ref",
    "HEAD",
    "--phase",
    "encode",
  ]);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/mine against mine@HEAD, encode +slower/)]);
  expect(box.git("status", "--porcelain")).toBe("M src/cost.mjs");
  expect(box.cli(["compare", "-a", "./src/m.mjs", "--base-ref", "nowhere"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no commit "nowhere"'),
  });
});
