/** The memory of a first call in a fresh process, so that caches, pools and WebAssembly instances are all counted. */
import { GCProfiler, type GCProfilerResult, getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import type { Awaitable } from "../../../algorithms/algorithm.js";
import type { Memory } from "../../../record/results.js";
import { CallPeaks, growth, ownResident, watchPeak } from "../../platform/resident.js";
import { type Jobs, MEMORY_PATIENCE } from "../../worker/protocol.js";
import { ffiOverheadMs } from "../c/library.js";
import { isForeign, isOutside, type LibrarySource, type PythonSource, type Source } from "../contender.js";
import { hostFor } from "../host.js";
import { prepare } from "../job.js";
import { pythonLaunch } from "../python/launch.js";
import { announceCalls } from "../time-limit.js";
import { loadAlgorithm, warmLoader } from "./load.js";
import { watchUncountedWasm } from "./wasm-memories.js";

/** Where a program's objects are born. The other spaces hold survivors and compiled code, and grow a page at a time. */
const NURSERY = ["new_space", "new_large_object_space"];

let uncountedWasm = (): number => 0;

/** Starts counting allocations: the growth of the nursery and of buffers, plus whatever leaves them on the way. */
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
): Promise<{ output: T; ms: number; memory: Memory & { allocBytes: number } }> {
  globalThis.gc?.();
  const start = performance.now();
  const peak = watchPeak();
  const allocated = watchAllocation();
  const output = await call();
  const allocBytes = Math.max(0, allocated());
  const peakBytes = Math.max(0, peak());
  return { output, ms: performance.now() - start, memory: { peakBytes, allocBytes } };
}

/** Hot enough to start V8's optimising compiler, whose one-off set-up would otherwise be charged to the contender. */
function exerciseCompiler(): number {
  const bytes = new Uint8Array(256);
  for (let i = 0; i < 300_000; i++) bytes[i & 255] += i >> 3;
  return bytes[0];
}

async function measureForeignLoad(source: LibrarySource | PythonSource): Promise<number | undefined> {
  // Starting Python and the way into C are left out, as starting Node is.
  const host = source.kind === "python" ? hostFor(pythonLaunch(source)) : undefined;
  if (host) await host.ask({ do: "ready" });
  else ffiOverheadMs();
  const before = ownResident(host?.pid);
  await loadAlgorithm(source);
  return growth(ownResident(host?.pid) - before);
}

/**
 * What importing a contender leaves resident, and all that it allocates on the way. The second also sees a table that
 * is not touched yet, or that is dropped again.
 */
async function measureLoad(source: Source): Promise<Pick<Memory, "loadBytes" | "loadAllocBytes">> {
  // The built-ins are part of the worker, so loading one adds nothing.
  if (source.kind === "built-in") return { loadBytes: 0, loadAllocBytes: 0 };
  if (isForeign(source)) return { loadBytes: await measureForeignLoad(source) };
  if (source.kind !== "module") return {};
  await measure(() => warmLoader(source));
  globalThis.gc?.();
  const [resident, buffers] = [ownResident(), process.memoryUsage().arrayBuffers];
  const { allocBytes } = (await measure(() => loadAlgorithm(source))).memory;
  // Shared buffers are not in V8's count.
  const loadAllocBytes = Math.max(allocBytes, process.memoryUsage().arrayBuffers - buffers);
  globalThis.gc?.();
  return { loadBytes: Math.max(0, ownResident() - resident), loadAllocBytes };
}

/** A program's peak has its inputs and its code in it already. */
function footprint(source: Source, inputBytes: number, { peakBytes, loadBytes = 0 }: Memory): number | undefined {
  return peakBytes === undefined || isOutside(source) ? peakBytes : inputBytes + loadBytes + peakBytes;
}

export async function measureMemory(task: Jobs["memory"]["input"]): Promise<Jobs["memory"]["output"]> {
  uncountedWasm = watchUncountedWasm();
  const load = await measureLoad(task.source);
  const { call, check, meter, inputBytes } = await prepare(task);
  if (meter && isOutside(task.source)) meter.timeProgram = task.timeProgram;
  else if (meter) meter.peaks = new CallPeaks();
  // The first dry run also compiles the instrument, and the second finds what the instrument allocates.
  await measure(exerciseCompiler);
  const { allocBytes: overhead } = (await measure(() => 0)).memory;
  announceCalls(MEMORY_PATIENCE);
  const { output, ms, memory } = await measure(call);
  announceCalls(0);
  memory.allocBytes = Math.max(0, memory.allocBytes - overhead);
  const figures = { ...(meter ? { peakBytes: meter.peakBytes } : memory), ...load };
  const footprintBytes = footprint(task.source, inputBytes, figures);
  return { sha256: check(output).sha256, memory: { ...figures, footprintBytes }, ms };
}
