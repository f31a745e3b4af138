import { totalmem } from "node:os";
import { expect, test } from "vitest";
import { run } from "../../dist/harness/index.js";
import { memoryLimit } from "../../dist/harness/platform/memory-limit.js";
import { findGnuTime } from "../../dist/harness/platform/programs.js";
import { toEvict } from "../../dist/harness/processes/memory-budget.js";
import { runStep } from "../../dist/harness/runtimes/command/step.js";
import { Meter } from "../../dist/harness/runtimes/meter.js";
import { OutOfMemory } from "../../dist/harness/runtimes/process-failure.js";
import { moduleSource, SMALL } from "../data.js";
import { sandbox, skipUnless } from "../sandbox.js";

const MiB = 2 ** 20;

test("the idle are evicted first, and the largest busy worker never", () => {
  const workers = [60, 10, 30].map((bytes) => ({ busy: true, bytes })).concat({ busy: false, bytes: 20 });
  const evicted = (room) => toEvict(workers, room).map(({ bytes }) => bytes);
  expect([120, 100, 95, 1].map(evicted)).toEqual([[], [20], [20, 10], [20, 10, 30]]);
});

test.each([
  [{ SLURM_MEM_PER_NODE: "100" }, {}, 100],
  [{ SLURM_MEM_PER_CPU: "50", SLURM_CPUS_ON_NODE: "3" }, {}, 150],
  [
    {},
    {
      "/proc/self/cgroup": "0::/job/task\n",
      "/sys/fs/cgroup/job/memory.max": `${70 * MiB}\n`,
      "/sys/fs/cgroup/job/task/memory.max": "max\n",
    },
    70,
  ],
  [{}, { "/proc/self/cgroup": "4:memory:/a/b\n", "/sys/fs/cgroup/memory/a/memory.limit_in_bytes": `${80 * MiB}` }, 80],
])("the job's limit is found in %j %j", (env, files, mebibytes) => {
  expect(memoryLimit(env, (path) => files[path] ?? "")).toBe(mebibytes * MiB);
});

test("Slurm's --mem=0 means the whole machine", () => {
  expect(memoryLimit({ SLURM_MEM_PER_NODE: "0" }, () => "")).toBe(
    Math.min(totalmem(), process.constrainedMemory() || Infinity),
  );
});

test("cells that fit alone but not together all get their result, one at a time", async (context) => {
  if (process.platform !== "linux") context.skip("the memory budget needs /proc");
  // Each call holds 150 MB for a while. One that gets to its end notes when it held them.
  const box = sandbox({ ...SMALL, log: "" });
  const module = box.write(
    "m.mjs",
    moduleSource({
      top: 'import { appendFileSync } from "node:fs"; let kept;',
      extra: "params: { n: { default: 1 } },",
      encode: `if (kept) return next; kept = Buffer.alloc(15e7, 1); const start = Date.now();
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
        appendFileSync(${JSON.stringify(box.path("log"))}, start + " " + Date.now() + "\\n"); return next;`,
    }),
  );
  const files = [box.path("old"), box.path("new")];
  const { cells } = await run({ files, algorithms: [`${module}:n=1..3`], sizesOnly: true, jobs: 3, maxMemory: 300e6 });
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "ok"]);
  const times = box.text("log").trim().split(/\s/).map(Number);
  expect(times).toEqual(times.toSorted());
});

test.for([false, true])("a program killed for memory is out of memory (under GNU time: %s)", (timed, context) => {
  skipUnless(context, findGnuTime(), "GNU time is not installed");
  const { dir } = sandbox();
  const meter = Object.assign(new Meter(), { timeProgram: timed ? findGnuTime() : undefined });
  const ending = (signal) => () => runStep({ args: ["sh", "-c", `kill -${signal} $$`] }, String, dir, dir, meter);
  expect(ending("KILL")).toThrow(OutOfMemory);
  expect(ending("SEGV")).toThrow("sh was killed by SIGSEGV");
});
