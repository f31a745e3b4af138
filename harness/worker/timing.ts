/**
 * One round: a fresh process times one call with tinybench, in windows, until it has reached a steady state. No fixed
 * warm-up is fair to all: a small loop is optimised in 10 ms, while a large matcher can be ten times too slow after 100.
 */
import { Bench } from "tinybench";
import type { Contents } from "../../corpus/input.js";
import type { Round } from "../../reports/results.js";
import { backgroundMs } from "./background.js";
import { announceCalls } from "./channel.js";
import type { Jobs, Task } from "./protocol.js";
import { prepare } from "./subject.js";

const WINDOW_MS = 16;
/** Shorter calls are timed in batches, so that the clock's cost vanishes. */
const SAMPLE_MS = 2;
/** Two windows in a row must agree this well, with other threads (V8's compiler) using no more than this share. */
const STEADY = { agreement: 0.1, backgroundShare: 0.15 };
/** After this long, the last window counts, steady or not. */
const PATIENCE_MS = 600;
/** Warming up is a small part of a call this long, unless the kernel took more than this share to hand out pages. */
const LONG_CALL = { ms: 3000, kernelShare: 0.05 };
/** The length of a turn, and that of a call beyond which cold caches no longer show in it. */
const TURN = { ms: 5, leadInBelowMs: 100 };
/** Buffers that outlive the young heap are collected once they add up to this. A full collection can undo compiled code. */
const SURVIVOR_BYTES = 2 ** 24;

export interface Window {
  round: Round;
  medianMs: number;
  /** The processor time of other threads, as a share of the window. */
  background: number;
}

/** `timeWindow` is told the last known time of a call, from which it sizes its batches. */
export async function steadyRound(
  first: { ms: number; kernelMs: number },
  timeWindow: (callMs: number) => Promise<Window>,
  now: () => number,
): Promise<Round> {
  if (first.ms >= LONG_CALL.ms && first.kernelMs <= first.ms * LONG_CALL.kernelShare) {
    return { batch: 1, samples: [first.ms] };
  }
  const deadline = now() + PATIENCE_MS;
  for (let before = await timeWindow(first.ms); ; ) {
    if (now() >= deadline) return before.round;
    const window = await timeWindow(before.medianMs);
    const agrees = Math.abs(window.medianMs / before.medianMs - 1) <= STEADY.agreement;
    if (agrees && Math.max(before.background, window.background) <= STEADY.backgroundShare) return window.round;
    before = window;
  }
}

/** Returns a function that frees the buffers of earlier calls, so that the next call reuses their memory. */
function bufferCollector(): () => void {
  let live = process.memoryUsage().arrayBuffers;
  return () => {
    globalThis.gc?.({ type: "minor" });
    if (process.memoryUsage().arrayBuffers - live < SURVIVOR_BYTES) return;
    globalThis.gc?.();
    live = process.memoryUsage().arrayBuffers;
  };
}

/**
 * Returns a function that times one of `compare`'s turns. The other process has had the caches meanwhile, so a short
 * call is first made unrecorded. That also sizes the window, which must not depend on how the warm-up happened to end.
 */
export function turnTimer(
  callMs: number,
  timeCall: () => Promise<number>,
  timeWindow: (callMs: number, windowMs: number) => Promise<Window>,
): () => Promise<number> {
  return async () => {
    if (callMs < TURN.leadInBelowMs) callMs = Math.min(callMs, await timeCall());
    callMs = (await timeWindow(callMs, TURN.ms)).medianMs;
    return callMs;
  };
}

let warm: (() => Promise<number>) | undefined;

/** After a round: the time of one more short window, for `compare` to interleave two processes. */
export async function timeAgain(): Promise<number> {
  announceCalls(2, PATIENCE_MS / 1000);
  if (!warm) throw new Error("no round has been timed");
  return warm();
}

export async function timeRound(task: Task): Promise<Jobs["time"]["output"]> {
  const { call, check, meter } = await prepare(task);
  // For an outside program, only the time of its own processes counts.
  const clock = (): number => meter?.ms ?? performance.now();
  const collect = bufferCollector();
  let output: Contents | undefined;

  const timeBatch = async (calls: number): Promise<{ overriddenDuration: number }> => {
    output = undefined;
    collect();
    const start = clock();
    for (let i = 0; i < calls; i++) {
      const result = call();
      output = result instanceof Promise ? await result : result;
    }
    return { overriddenDuration: (clock() - start) / calls };
  };

  const timeWindow = async (callMs: number, windowMs = WINDOW_MS): Promise<Window> => {
    const batch = meter ? 1 : Math.ceil(SAMPLE_MS / Math.max(callMs, 1e-5));
    const iterations = Math.ceil(windowMs / Math.max(SAMPLE_MS, callMs * batch));
    const bench = new Bench({ warmup: false, time: 0, iterations, throws: true, retainSamples: true });
    const [start, backgroundBefore] = [performance.now(), backgroundMs()];
    const [{ result }] = await bench.add(task.phase, () => timeBatch(batch), { async: true }).run();
    const background = (backgroundMs() - backgroundBefore) / (performance.now() - start);
    if (result.state !== "completed" || !result.latency.samples) throw new Error(`tinybench ended as ${result.state}`);
    return { round: { batch, samples: [...result.latency.samples] }, medianMs: result.latency.p50, background };
  };

  announceCalls(1);
  const cpu = process.cpuUsage();
  const first = { ms: (await timeBatch(1)).overriddenDuration, kernelMs: process.cpuUsage(cpu).system / 1000 };
  // The last window starts within the patience, and a window with a slow call has just that one.
  announceCalls(1, (2 * PATIENCE_MS) / 1000);
  const { batch, samples } = await steadyRound(first, timeWindow, () => performance.now());
  announceCalls(0);
  warm = turnTimer(samples[samples.length >> 1], async () => (await timeBatch(1)).overriddenDuration, timeWindow);
  const round = { batch, samples: samples.map((sample) => Number(sample.toPrecision(5))) };
  return { round, sha256: check(output as Contents).sha256 };
}
