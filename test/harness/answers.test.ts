/** What `tune` and the gates print, and what `tune` writes. */
import { expect, test } from "vitest";
import { tuneText } from "../../dist/harness/cli/tune-text.js";
import { amountIn } from "../../dist/harness/cli/tune-units.js";
import { judge } from "../../dist/harness/commands/check/judge.js";
import { Goal } from "../../dist/harness/commands/tune/goal.js";
import { gateMarkdown, tune } from "../../dist/harness/index.js";
import { gateTerminal } from "../../dist/reports/gate-terminal.js";
import { paletteOf } from "../../dist/reports/tables/terminal.js";
import { SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

function expectOneScreen(text) {
  const lines = text.split("\n");
  expect(lines.length).toBeLessThanOrEqual(30);
  expect(lines.filter(({ length }) => length > 100)).toEqual([]);
}

test.each([
  ["encode_footprint_bytes<=256KiB", 209_920, "205 KiB"],
  ["encode_footprint_bytes<=256k", 262_145, "256.001 KiB"],
  ["encode_footprint_bytes<=64MB", 2_500_000, "2.5 MB"],
  ["patch_bytes<=2e4", 19_865, "19,865 bytes"],
  ["encode_ms<=1.5s", 250, "0.25 s"],
  ["encode_ms<=20ms", 19.96, "19.96 ms"],
])("under %s, %d is %s", (where, value, text) => {
  const { constraints } = new Goal("patch_bytes", [where]);
  expect(amountIn(constraints, constraints[0].column, value)).toBe(text);
});

test("a memory limit comes with the runtime, and a miss on the pairs left out is no answer", () => {
  const goal = new Goal("patch_bytes", ["encode_footprint_bytes<=64MB"]);
  const figures = (n, memory = 2e6) => ({
    config: `a:n=${n}`,
    spec: `a:n=${n}`,
    meetsConstraints: true,
    values: { patch_bytes: 100 + n },
    worst: { encode_footprint_bytes: memory },
    runtimeBytes: 5e7,
  });
  const all = Array.from({ length: 50 }, (_, n) => figures(n));
  const result = {
    ...{ minimize: "patch_bytes", columns: goal.columns, limits: goal.constraints, frontColumns: [] },
    ...{ best: all[0], defaults: all[25], ties: all, bySpec: all, front: [], nearest: [], failures: [] },
    ...{ evaluated: 50, gridSize: 50, seed: 1, pairs: ["p"], heldOut: null },
  };
  expectOneScreen(tuneText(result));
  expect(tuneText(result)).toMatch(/Best +a:n=0\. Patch size 100 bytes, 20% smaller.*it has 2 MB.*needs 50 MB/s);
  const heldOut = { pairs: ["q"], best: figures(0, 7e7), defaults: null, meetsConstraints: false };
  expect(tuneText({ ...result, heldOut })).toMatch(/No answer .*it has 70 MB/s);
});

test("tune's outputs have the configs tried, the defaults, its own choice and a sparse map", async () => {
  const box = sandbox({ ...SMALL, file: "" });
  const options = { files: [box.path("old"), box.path("new")], sizesOnly: true, budget: 6 };
  await expect(tune({ ...options, algorithms: ["./missing.mjs"], out: box.path("file/out") })).rejects.toThrow(
    /cannot write/,
  );
  const { best, defaults, evaluated } = await tune({
    ...options,
    algorithms: ["dez:hsize=8..20:hstep=1..9"],
    out: box.path("out"),
  });
  const { configs, search } = box.json("out/results.json");
  expect([configs.length, configs[0], search.best]).toEqual([evaluated + 1, defaults.config, best.config]);
  expect(box.text("out/report.html")).toContain("Chosen by tune");
  expect(box.text("out/charts/sweep-1-overview.svg")).toContain("Blank cells");
});

test("hundreds of regressions fit one screen, worst first, with the verdict last", () => {
  const pairs = [{ pair: "p", old: "1", new: "2" }];
  const labels = Array.from({ length: 300 }, (_, n) => `a:n=${n}`);
  const baseline = {
    formatVersion: 3,
    pairs,
    cells: labels.map((config) => ({ pair: "p", config, patch_bytes: 1000 })),
  };
  const cells = labels.map((label, n) => ({ pair: "p", label, status: "ok", patchBytes: 1000 + n }));
  const result = judge(baseline, pairs, cells, {});
  const text = gateTerminal(result);
  expectOneScreen(text);
  const worst = "patch 30% larger, from 1,000 to 1,299 bytes";
  expect([text.split("\n")[1], gateMarkdown(result)]).toEqual([
    expect.stringContaining(worst),
    expect.stringContaining(worst),
  ]);
  expect(text).toMatch(/And \d+ more.*\nFailed: 299 regressed, 1 unchanged\.$/s);
  expect(gateTerminal(result, paletteOf(true))).toContain("\x1b[31mFailed");
  expect(gateTerminal(result, undefined, true).match(/^p /gm)).toHaveLength(300);
});
