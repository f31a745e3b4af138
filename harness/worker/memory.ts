/** The memory of a first call in a fresh process, so that caches, pools and WebAssembly instances are all counted. */
import { readFileSync, writeFileSync } from "node:fs";
import { GCProfiler, type GCProfilerResult, getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import type { Awaitable } from "../../algorithms/algorithm.js";
import type { Memory } from "../../reports/results.js";
import { loadAlgorithm, warmLoader } from "../contenders/load.js";
import type { Source } from "../contenders/source.js";
import { announceCalls } from "./channel.js";
import type { Jobs } from "./protocol.js";
import { prepare } from "./subject.js";

/** Starts watching resident memory. The function that it returns gives the highest growth since. */
function watchPeak(): () => number {
  try {
    const read = (): { peak: number; mapped: number; resident: number } => {
      const status = readFileSync("/proc/self/status", "latin1");
      const field = (name: string): number => 1024 * Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]);
      return { peak: field("VmHWM"), mapped: field("RssFile"), resident: field("VmRSS") };
    };
    writeFileSync("/proc/self/clear_refs", "5");
    const before = read();
    return () => {
      const after = read();
      // Pages of Node's own executable become resident as the call first reaches them. They are not the call's memory.
      return after.peak - before.resident - (after.mapped - before.mapped);
    };
  } catch {
    // The high-water mark cannot be reset here, so growth that stays below an earlier peak is seen only if it lasts.
    const [resident, earlierPeak] = [process.memoryUsage.rss(), process.resourceUsage().maxRSS];
    return () => {
      const peak = process.resourceUsage().maxRSS;
      return (peak > earlierPeak ? peak * 1024 : process.memoryUsage.rss()) - resident;
    };
  }
}

/** Where a program's objects are born. The other spaces hold survivors and compiled code, and grow a page at a time. */
const NURSERY = ["new_space", "new_large_object_space"];

/** Starts counting allocations: the growth of the nursery and of buffers, plus whatever leaves them on the way. */
function watchAllocation(): () => number {
  const live = (): number =>
    getHeapSpaceStatistics().reduce(
      (sum, space) => sum + (NURSERY.includes(space.space_name) ? space.space_used_size : 0),
      getHeapStatistics().external_memory,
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

async function measure<T>(call: () => Awaitable<T>): Promise<{ output: T; memory: Memory & { allocBytes: number } }> {
  globalThis.gc?.();
  const peak = watchPeak();
  const allocated = watchAllocation();
  const output = await call();
  const allocBytes = Math.max(0, allocated());
  return { output, memory: { peakBytes: Math.max(0, peak()), allocBytes } };
}

/** Hot enough to start V8's optimising compiler, whose one-off set-up would otherwise be charged to the contender. */
function exerciseCompiler(): number {
  const bytes = new Uint8Array(256);
  for (let i = 0; i < 300_000; i++) bytes[i & 255] += i >> 3;
  return bytes[0];
}

/** Resident memory that is the process's own. Pages of Node's executable come and go with the code that is reached. */
function ownResident(): number {
  try {
    const kiB = /RssAnon:\s*(\d+)/.exec(readFileSync("/proc/self/status", "latin1"))?.[1];
    if (kiB) return 1024 * Number(kiB);
  } catch {
    // Only Linux has that file.
  }
  return process.memoryUsage.rss();
}

/**
 * What importing a contender leaves resident, and all that it allocates on the way. The second also sees a table that
 * is not touched yet, or that is dropped again.
 */
async function measureLoad(source: Source): Promise<Pick<Memory, "loadBytes" | "loadAllocBytes">> {
  // The built-ins are part of the worker, so loading one adds nothing.
  if (source.kind === "built-in") return { loadBytes: 0, loadAllocBytes: 0 };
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

export async function measureMemory(task: Jobs["memory"]["input"]): Promise<Jobs["memory"]["output"]> {
  const load = await measureLoad(task.source);
  const { call, check, meter } = await prepare(task);
  if (meter) meter.timeProgram = task.timeProgram;
  // The first dry run also compiles the instrument, and the second finds what the instrument allocates.
  await measure(exerciseCompiler);
  const { allocBytes: overhead } = (await measure(() => 0)).memory;
  announceCalls(3);
  const { output, memory } = await measure(call);
  announceCalls(0);
  memory.allocBytes = Math.max(0, memory.allocBytes - overhead);
  return { sha256: check(output).sha256, memory: meter ? { peakBytes: meter.peakBytes } : { ...memory, ...load } };
}
