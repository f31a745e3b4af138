/** The memory of a first call in a fresh process, so that caches, pools and WebAssembly instances are all counted. */
import { GCProfiler, type GCProfilerResult, getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import type { Awaitable } from "../../../algorithms/algorithm.js";
import type { Memory } from "../../../record/results.js";
import { ownResident, watchPeak } from "../../platform/resident.js";
import type { Source } from "../contender.js";
import type { Task } from "../job.js";
import { memoryJob } from "../memory-job.js";
import type { Weighing } from "../runtime.js";
import { announceCalls, WEIGHING_SLOWDOWN } from "../time-limit.js";
import { loadJavaScript, warmLoader } from "./load.js";
import { watchUncountedWasm } from "./wasm-memories.js";

/** The heap spaces where new objects are allocated. The others hold older objects and compiled code, and grow a page at a time. */
const NURSERY = ["new_space", "new_large_object_space"];

let uncountedWasm = (): number => 0;

/** Starts counting allocations: the growth of those spaces and of buffers, plus whatever each collection removes from them. */
function watchAllocation(): () => number {
  const live = (): number =>
    getHeapSpaceStatistics().reduce(
      (sum, space) => sum + (NURSERY.includes(space.space_name) ? space.space_used_size : 0),
      getHeapStatistics().external_memory + uncountedWasm(),
    );
  const liveAt = ({ heapStatistics, heapSpaceStatistics }: GCProfilerResult["statistics"][number]["afterGC"]): number =>
    heapSpaceStatistics.reduce(
      (sum, space) => sum + (NURSERY.includes(space.spaceName) ? space.spaceUsedSize : 0),
      heapStatistics.externalMemory,
    );
  const profiler = new GCProfiler();
  profiler.start();
  const before = live();
  return () => {
    const growth = live() - before;
    return profiler
      .stop()
      .statistics.reduce((sum, { beforeGC, afterGC }) => sum + liveAt(beforeGC) - liveAt(afterGC), growth);
  };
}

async function measure<T>(
  call: () => Awaitable<T>,
): Promise<{ output: T; memory: { peakBytes: number; allocBytes: number } }> {
  globalThis.gc?.();
  const peak = watchPeak();
  const allocated = watchAllocation();
  const output = await call();
  const allocBytes = Math.max(0, allocated());
  const peakBytes = Math.max(0, peak());
  return { output, memory: { peakBytes, allocBytes } };
}

/** A loop that starts V8's optimising compiler. Its one-time set-up would otherwise be charged to the contender. */
function exerciseCompiler(): number {
  const bytes = new Uint8Array(256);
  for (let i = 0; i < 300_000; i++) bytes[i & 255] += i >> 3;
  return bytes[0];
}

/**
 * Measures an import in two ways: what it leaves resident, and all that it allocates. The second also notices a table that
 * has not been written to yet, or that is freed again.
 */
async function measureLoad(source: Source): Promise<Pick<Memory, "loadBytes" | "loadAllocBytes">> {
  // The built-ins are part of the worker, so loading one adds nothing.
  if (source.shipped) return { loadBytes: 0, loadAllocBytes: 0 };
  await measure(() => warmLoader(source));
  globalThis.gc?.();
  const [resident, buffers] = [ownResident(), process.memoryUsage().arrayBuffers];
  const { allocBytes } = (await measure(() => loadJavaScript(source))).memory;
  // V8's count leaves out shared buffers.
  const loadAllocBytes = Math.max(allocBytes, process.memoryUsage().arrayBuffers - buffers);
  globalThis.gc?.();
  return { loadBytes: Math.max(0, ownResident() - resident), loadAllocBytes };
}

export async function weighJavaScript(task: Task): Promise<Weighing> {
  uncountedWasm = watchUncountedWasm();
  const load = await measureLoad(task.source);
  const { call, check, inputBytes } = memoryJob(task, await loadJavaScript(task.source));
  // Two dry runs: the first compiles the measuring code, and the second finds out what that code allocates.
  await measure(exerciseCompiler);
  const { allocBytes: overhead } = (await measure(() => 0)).memory;
  announceCalls(WEIGHING_SLOWDOWN);
  const { output, memory } = await measure(call);
  announceCalls(0);
  const allocBytes = Math.max(0, memory.allocBytes - overhead);
  const footprintBytes = inputBytes + (load.loadBytes ?? 0) + memory.peakBytes;
  return { sha256: check(output).sha256, memory: { ...memory, allocBytes, ...load, footprintBytes } };
}
