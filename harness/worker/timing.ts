/**
 * A worker's part in a round: a first call, a warm-up, and then one sample for each request. The warm-up lasts until the
 * times are steady, because no fixed length is fair: a small loop is optimised in 10 ms, while a large matcher can still
 * be ten times too slow after 100 ms.
 */
import { Bench } from "tinybench";
import { backgroundMs } from "../platform/background-time.js";
import { runtimeOf } from "../runtimes/index.js";
import { announceCalls } from "../runtimes/time-limit.js";
import { compressorCall } from "./compressor-job.js";
import type { Requests } from "./protocol.js";
import type { Timed } from "./stopwatch.js";
import { SAMPLE_MS, Stopwatch } from "./stopwatch.js";

/** Two windows in a row must agree this well, with other threads (V8's compiler) using no more than this share. */
const STEADY = { agreement: 0.1, backgroundShare: 0.15 };
/** After this long the warm-up ends, steady or not. */
const PATIENCE_MS = 600;
/** Cold caches no longer show in a call this long. */
const LEAD_IN_BELOW_MS = 20;

export interface Window {
  medianMs: number;
  /** The processor time of other threads, as a share of the window. */
  background: number;
}

/** `timeWindow` is told the last known time of a call, from which it sizes its batches. */
export async function untilSteady(
  callMs: number,
  timeWindow: (callMs: number) => Promise<Window>,
  now: () => number,
  leastMs = 0,
): Promise<Window> {
  const [earliest, deadline] = [now() + leastMs, now() + PATIENCE_MS];
  for (let before = await timeWindow(callMs); ; ) {
    if (now() >= deadline) return before;
    const window = await timeWindow(before.medianMs);
    const agrees = Math.abs(window.medianMs / before.medianMs - 1) <= STEADY.agreement;
    if (agrees && now() >= earliest && Math.max(before.background, window.background) <= STEADY.backgroundShare)
      return window;
    before = window;
  }
}

interface OpenTask {
  group: number;
  watch: Stopwatch;
  callMs: number;
  /** Whether `--timeout` applies. It does not to the compressor, which is the harness's own. */
  limited: boolean;
  /** The first sample fixes this, so that all the samples of a round have as many calls. */
  batch?: number;
}

const tasks = new Map<number, OpenTask>();

function taskOf(id: number): OpenTask {
  const task = tasks.get(id);
  if (!task) throw new Error("no such task has been opened");
  if (!task.limited) announceCalls(0);
  return task;
}

export async function timeFirst({ id, group, task }: Requests["time"]["input"]): Promise<Requests["time"]["output"]> {
  for (const [other, open] of tasks) if (open.group !== group) tasks.delete(other);
  const limited = "source" in task;
  const job: Timed = limited ? await runtimeOf(task.source).open(task) : { call: compressorCall(task) };
  const watch = new Stopwatch(job);
  announceCalls(limited ? 1 : 0);
  const cpu = process.cpuUsage();
  const sample = await watch.time(1);
  const kernelMs = process.cpuUsage(cpu).system / 1000;
  announceCalls(0);
  tasks.set(id, { group, watch, callMs: sample.ms, limited });
  return { ...sample, kernelMs, pid: job.meter?.pid, sha256: watch.check() };
}

async function timeWindow(watch: Stopwatch, callMs: number, windowMs: number): Promise<Window> {
  const batch = watch.batchFor(callMs);
  const iterations = Math.ceil(windowMs / Math.max(callMs * batch, 1));
  const bench = new Bench({ warmup: false, time: 0, iterations, throws: true });
  const sample = async (): Promise<{ overriddenDuration: number }> => ({
    overriddenDuration: (await watch.time(batch)).ms,
  });
  const [start, backgroundBefore] = [performance.now(), backgroundMs()];
  const [{ result }] = await bench.add("warm-up", sample, { async: true }).run();
  const background = (backgroundMs() - backgroundBefore) / (performance.now() - start);
  if (result.state !== "completed") throw new Error(`tinybench ended as ${result.state}`);
  return { medianMs: result.latency.p50, background };
}

export async function warmUp({ id, windowMs, leastMs }: Requests["warm"]["input"]): Promise<Window> {
  const task = taskOf(id);
  // The last window starts before PATIENCE_MS is over. If calls are slow, it holds only one.
  if (task.limited) announceCalls(1, (2 * PATIENCE_MS) / 1000);
  const window = await untilSteady(
    task.callMs,
    (callMs) => timeWindow(task.watch, callMs, windowMs),
    () => performance.now(),
    task.watch.metered ? 0 : leastMs,
  );
  task.callMs = window.medianMs;
  return window;
}

/** Other workers have used the CPU's caches since the last sample, so a short call is first made once without being recorded. */
export async function takeSample({
  id,
  brief,
  last,
}: Requests["sample"]["input"]): Promise<Requests["sample"]["output"]> {
  const task = taskOf(id);
  const { watch } = task;
  if (!brief && task.callMs < LEAD_IN_BELOW_MS && !watch.wholeProcess)
    task.callMs = Math.min(task.callMs, (await watch.time(1)).ms);
  task.batch ??= watch.batchFor(task.callMs, brief ? SAMPLE_MS.brief : SAMPLE_MS.full);
  const sample = await watch.time(task.batch);
  if (last) announceCalls(0);
  return { ...sample, batch: task.batch, sha256: last ? watch.check() : undefined };
}
