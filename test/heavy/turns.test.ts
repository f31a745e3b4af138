/** Who takes turns with whom, and what is kept of it. Nothing here depends on how long a call takes. */
import { expect, test } from "vitest";
import { planRun, withWorkspace } from "../../dist/harness/commands/workspace.js";
import { METRICS, run } from "../../dist/harness/index.js";
import {
  FULL_SAMPLING,
  sampleCount,
  samplingPlanFor,
  spreadSamples,
} from "../../dist/harness/measure/sampling-plan.js";
import { batchesOf, blocksOf } from "../../dist/harness/measure/schedule.js";
import { promisingCases } from "../../dist/harness/measure/sweeps.js";
import { ratioOf } from "../../dist/reports/analysis/ratios.js";
import { medianPolish } from "../../dist/statistics/median-polish.js";
import { Random } from "../../dist/statistics/random.js";
import { moduleSource, noise, SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

test("noise that all meet in a turn cancels, and so does a stall of one", () => {
  const random = new Random(1);
  const moods = Array.from({ length: 12 }, () => 1 + random.below(300) / 100);
  const turns = (ms, own = 12) => new Map(spreadSamples(own, 12).map((turn) => [turn, ms * moods[turn]]));
  const stalled = turns(3).set(4, 500);
  const [first, ...rest] = medianPolish([turns(1), turns(2), stalled, turns(1), turns(90, 2)]);
  for (const [i, ratio] of [2, 3, 1, 90].entries()) expect(rest[i] / first / ratio).toBeCloseTo(1, 6);
});

test("slow configs and many pairs get fewer turns, spread over the round", () => {
  expect([0.001, 50, 9000].map((ms) => sampleCount(ms, FULL_SAMPLING))).toEqual([12, 2, 1]);
  expect([1, 12, 24, 500].map((pairs) => samplingPlanFor(pairs).samples)).toEqual([6, 6, 3, 3]);
  expect([spreadSamples(3, 3), spreadSamples(2, 12), spreadSamples(1, 5)]).toEqual([[0, 1, 2], [3, 9], [2]]);
});

test("a block holds pairs of like size, and every batch holds the reference", () => {
  const cases = [9e6, ...Array(30).fill(9000), 1e6, 2e6].map((inputBytes) => ({ pair: {}, inputBytes }));
  expect(blocksOf(cases, 25).map((block) => block.length)).toEqual([25, 5, 2, 1]);
  const configs = (count, highestBytes) =>
    Array.from({ length: count }, (_, config) => ({ config, highestBytes, inputBytes: 1 }));
  expect(batchesOf(configs(14, 0), 1, 1e12)).toEqual([
    [1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
    [1, 12, 13],
  ]);
  expect(batchesOf(configs(4, 4e8), 0, 1.3e9)).toEqual([
    [0, 1, 2],
    [0, 3],
  ]);
  expect(batchesOf(configs(1, 4e8), 0, 1)).toEqual([[0]]);
});

test("a paired ratio against any config comes from the rounds' own ratios", () => {
  const cell = (ratios, rest = {}) => ({
    timing: "call",
    machine: "m",
    encode: { rounds: ratios.map((ratio, i) => ({ batch: 1, samples: [9 ** i], paired: { to: "r", ratio } })) },
    ...rest,
  });
  const { value, low, high } = ratioOf([cell([6, 3, 12])], [cell([2, 1, 4])], "encode_ms");
  expect([value, low, high].map((each) => each.toFixed(6))).toEqual(Array(3).fill("3.000000"));
  expect(ratioOf([cell([1, 1, 1])], [cell([1, 1, 1], { timing: "process" })], "encode_ms")).toBeUndefined();
});

test("a process serves several pairs, a crash costs one cell, and every cell gets a first call", async () => {
  const box = sandbox({ "v/1": noise(99), "v/2": noise(100), "v/3": noise(101), "v/4": noise(102), pids: "" });
  // It crashes on the second pair only when it is timed, which is when the collector is exposed and it is called often.
  const module = box.write(
    "m.mjs",
    moduleSource({
      top: 'import { appendFileSync } from "node:fs"; const seen = new Set(); let calls = 0;',
      encode: `if (!seen.has(next.length) && globalThis.gc) appendFileSync(${JSON.stringify(box.path("pids"))}, seen.add(next.length).size + " ");
        if (next.length === 102 && ++calls > 5) process.exit(3);
        return next;`,
    }),
  );
  const cells = await withWorkspace({ corpus: box.path("v"), algorithms: ["gzip", module] }, async (workspace) => {
    const { cases } = await planRun(workspace);
    await workspace.runner.measure(cases, {
      rounds: 1,
      memory: false,
      firstCalls: true,
      pairs: 100,
      reference: cases[1].config,
    });
    return cases.map(({ cell }) => cell);
  });
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok", "ok", "error"]);
  expect(box.text("pids")).toContain("1 2 3");
  for (const cell of cells.slice(0, 5)) {
    for (const column of ["encode_first_ms", "decode_first_ms", "encode_cpu_ms"])
      expect(METRICS[column].of(cell)).toBeGreaterThan(0);
  }
  expect(cells.slice(0, 4).map(({ encode }) => encode.rounds[0].paired.to)).toEqual(Array(4).fill(module));
});

test("a shard without the reference's cell still takes turns with it", async () => {
  const box = sandbox(SMALL);
  const files = [box.path("old"), box.path("new")];
  const { cells } = await run({ files, algorithms: ["git", "gzip"], rounds: 1, shard: { index: 2, count: 2 } });
  expect(cells.map(({ label, decode }) => [label, decode.rounds[0].paired.to])).toEqual([["gzip", "git:format=git"]]);
});

test("configs that do not fit in memory together are timed apart", async (context) => {
  if (process.platform !== "linux") context.skip("the memory budget needs /proc");
  const box = sandbox(SMALL);
  const top =
    "const kept = Buffer.alloc(1e8, 1); const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);";
  const module = box.write(
    "m.mjs",
    moduleSource({ top, extra: "params: { n: { default: 1 } },", encode: "pause(); kept[0]++; return next;" }),
  );
  const files = [box.path("old"), box.path("new")];
  const { cells } = await run({ files, algorithms: [`${module}:n=1,2`], rounds: 1, jobs: 1, maxMemory: 230e6 });
  expect(cells.map(({ status, encode }) => [status, encode.rounds[0].paired.to])).toEqual(
    Array(2).fill(["ok", `${module}:n=1`]),
  );
});

test("the configs of a sweep share a worker, and one that crashes it costs only its own cell", async () => {
  const box = sandbox({ ...SMALL, pids: "" });
  const encode = `if (globalThis.gc && !seen.has(params.n)) appendFileSync(${JSON.stringify(box.path("pids"))}, process.pid + "\\n");
    seen.add(params.n);
    if (params.n === 4 && globalThis.gc) process.exit(3);
    return next;`;
  const top = 'import { appendFileSync } from "node:fs"; const seen = new Set();';
  const module = box.write("m.mjs", moduleSource({ top, encode, extra: "params: { n: { default: 1 } }," }));
  const selection = { files: [box.path("old"), box.path("new")], algorithms: [`${module}:n=1..8`] };
  const cells = await withWorkspace(selection, async (workspace) => {
    const { cases } = await planRun(workspace);
    await workspace.runner.measure(cases, { rounds: 1, memory: false, phases: ["encode"] });
    return cases.map(({ cell }) => cell);
  });
  expect(cells.map(({ status, encode }) => encode?.rounds.length ?? status)).toEqual([1, 1, 1, "error", 1, 1, 1, 1]);
  expect(new Set(box.text("pids").trim().split("\n")).size).toBe(2);
});

test("in a large sweep, the configs on and near the Pareto front get the samples", () => {
  const caseOf = (patchBytes, ms) => ({ cell: { patchBytes, encode: { rounds: [{ samples: [ms] }] } } });
  const front = Array.from({ length: 20 }, (_, i) => caseOf(100 + i, 40 - i));
  const [near, far] = [1.05, 3].map((factor) =>
    Array.from({ length: 12 }, (_, i) => caseOf(100 + i, (40 - i) * factor)),
  );
  expect(promisingCases([...far, ...near, ...front], "encode")).toEqual(new Set([...front, ...near]));
  expect(promisingCases(far, "encode")).toEqual(new Set(far));
});
