/** Timing logic, on a fake clock. */
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SharedCore } from "../../dist/harness/platform/affinity.js";
import { untilSteady } from "../../dist/harness/worker/timing.js";
import { logMean } from "../../dist/record/rounds.js";
import { estimate } from "../../dist/statistics/intervals.js";
import { paretoFront } from "../../dist/statistics/pareto-front.js";
import { Random } from "../../dist/statistics/random.js";
import { SequentialTest, sampleUntilSettled } from "../../dist/statistics/sequential-test.js";
import { need, ROOT, sandbox } from "../sandbox.js";

/** Runs `cells` comparisons whose true ratio is `ratio`. Each round has log-normal noise, and one in ten takes double. */
async function simulate({ ratio, seed, cells = 1, noise = 0.08, budgetMs = 90_000 }) {
  const random = new Random(seed);
  const uniform = () => (random.word() + 1) / 2 ** 32;
  const round = (ms) =>
    ms *
    Math.exp(noise * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform())) *
    (uniform() < 0.1 ? 2 : 1);
  let now = 0;
  const sample = async () => {
    now += 400;
    return round(ratio) / round(1);
  };
  const comparisons = Array.from({ length: cells }, () => ({ test: new SequentialTest(0.1, cells), sample }));
  await sampleUntilSettled(comparisons, budgetMs, () => now);
  return { decisions: comparisons.map(({ test }) => test.decision), now };
}

async function share(decision, options, runs = 300) {
  let hits = 0;
  for (let seed = 0; seed < runs; seed++)
    if ((await simulate({ ...options, seed })).decisions.includes(decision)) hits++;
  return hits / runs;
}

describe("compare's sequential test", () => {
  test("raises no false alarm on equal contenders", async () => {
    expect(await share("slower", { ratio: 1 })).toBe(0);
    expect(await share("no change", { ratio: 1 })).toBeGreaterThan(0.95);
  });
  test("catches 25% more, and sees 25% less", async () => {
    expect(await share("slower", { ratio: 1.25 })).toBeGreaterThan(0.97);
    expect(await share("faster", { ratio: 0.8 })).toBeGreaterThan(0.97);
  });
  test("keeps its error rate right at the threshold, over many looks and many cells", async () => {
    expect(await share("slower", { ratio: 1.1, budgetMs: 400_000 })).toBeLessThan(0.035);
    expect(await share("slower", { ratio: 1.1, cells: 20, budgetMs: 800_000 }, 150)).toBeLessThan(0.035);
  });
  test("judges the few rounds that there was time for, within its error rate", async () => {
    expect(await share("slower", { ratio: 2, noise: 0.02, budgetMs: 2000 })).toBeGreaterThan(0.3);
    for (const rounds of [1, 2, 3, 4, 5])
      expect(await share("slower", { ratio: 1.1, noise: 0.3, budgetMs: 400 * rounds }, 1000)).toBeLessThan(0.025);
  });
  test("settles a gross change in one round, which every comparison gets", async () => {
    expect(await simulate({ ratio: 20_000, seed: 1, cells: 6, budgetMs: 1 })).toEqual({
      decisions: Array(6).fill("slower"),
      now: 6 * 400,
    });
  });
  test("runs over its budget before it lets a tenfold slowdown go", async () => {
    expect(await share("slower", { ratio: 10, budgetMs: 1 })).toBeGreaterThan(0.99);
  });
  test("stops at the budget as unresolved", async () => {
    expect(await simulate({ ratio: 1.1, seed: 1, noise: 0.5, budgetMs: 8000 })).toEqual({
      decisions: ["unresolved"],
      now: 8000,
    });
  });
});

describe("a warm-up", () => {
  async function play(windows) {
    let now = 0;
    const timeWindow = async () => {
      const [medianMs, background] = windows[now++ % windows.length];
      return { medianMs, background };
    };
    return [(await untilSteady(20, timeWindow, () => now * 50)).medianMs, now];
  }
  test("waits out a plateau while the compiler is at work", async () => {
    expect(
      await play([
        [4, 0.9],
        [4, 0.9],
        [1, 0.5],
        [0.3, 0],
        [0.31, 0],
      ]),
    ).toEqual([0.31, 5]);
  });
  test("gives up waiting on a contender that is never steady", async () =>
    expect(
      await play([
        [1, 0],
        [2, 0],
      ]),
    ).toEqual([2, 12]));
});

test("an interval is Student's t on the logs of the rounds' medians", () => {
  const rounds = (...times) => times.map((ms) => ({ batch: 1, samples: [ms / 9, ms, ms * 50] }));
  const { value, low, high } = estimate(logMean(rounds(1, 2, 4)));
  const factor = Math.exp((4.302653 * Math.LN2) / Math.sqrt(3));
  expect([value, low * factor, high / factor].map((each) => each.toFixed(4))).toEqual(["2.0000", "2.0000", "2.0000"]);
  expect(estimate(logMean(rounds(3))).low).toBeUndefined();
});

test("the Pareto front keeps ties and drops the dominated", () => {
  expect(
    paretoFront(
      [
        [1, 3],
        [2, 2],
        [2, 2],
        [2, 3],
        [3, 3],
      ],
      (costs) => costs,
    ),
  ).toEqual([
    [1, 3],
    [2, 2],
    [2, 2],
  ]);
});

test("another thread's work is seen even when it shares the only core", (context) => {
  need(context, "taskset");
  if (!existsSync("/proc/thread-self/schedstat")) context.skip("this system does not count each thread's time");
  const box = sandbox({
    "main.mjs": `import { pbkdf2 } from "node:crypto";
      import { backgroundMs } from ${JSON.stringify(join(ROOT, "dist/harness/platform/background-time.js"))};
      const [before, cpu] = [backgroundMs(), process.cpuUsage()];
      await new Promise((done) => pbkdf2("", "", 200000, 32, "sha512", done));
      const { user, system } = process.cpuUsage(cpu);
      console.log((1000 * (backgroundMs() - before)) / (user + system));`,
  });
  const core = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "latin1"))[1];
  expect(Number(box.exec("taskset", ["-c", core, process.execPath, "main.mjs"]))).toBeGreaterThan(0.8);
});

test("the processes that take turns are moved to one and the same core", (context) => {
  need(context, "taskset");
  const children = [1, 2].map(() => spawn("sleep", ["60"]));
  try {
    const core = new SharedCore();
    for (const { pid } of children) core.take(pid);
    const [first, second] = children.map(
      ({ pid }) => /Cpus_allowed_list:\s*(.*)/.exec(readFileSync(`/proc/${pid}/status`, "latin1"))[1],
    );
    expect([first, second]).toEqual([expect.stringMatching(/^\d+$/), first]);
  } finally {
    for (const child of children) child.kill();
  }
});
