/**
 * The memory of a first call in a fresh process, so that caches, pools and WebAssembly instances are all counted. That call
 * runs undisturbed. A second one, with forced collections, then finds how much of what it allocates is live at once.
 */
import { MiB } from "../../../algorithms/algorithm.js";
import { ownResident } from "../../platform/resident.js";
import type { Source } from "../contender.js";
import type { Job, Task } from "../job.js";
import { memoryJob } from "../memory-job.js";
import type { Weighing } from "../runtime.js";
import { announceCalls, WEIGHING_SLOWDOWN } from "../time-limit.js";
import { type BufferListener, hookBuffers, madeResizableBuffer } from "./buffer-hooks.js";
import { type CallUsage, lessOverhead, type Undisturbed, watchCollecting, watchUndisturbed } from "./calls.js";
import type { Footprint, Kept, Part } from "./footprint.js";
import { buffersOfCall, footprintOf, keptObjects, objectsOfCall, sumOf } from "./footprint.js";
import { bufferBytes, COMPILER_ALLOWANCE, collectAll, heapLevels } from "./heap.js";
import { LiveBuffers } from "./live-buffers.js";
import { loadJavaScript, warmLoader } from "./load.js";
import { nativeUse, watchAddonsAndHelpers, watchZlib } from "./native-use.js";
import { uncountedWasmBytes, wasmBytes, wasmMemories, watchWasm } from "./wasm-memories.js";
import { nonZeroBytes, writtenBytes } from "./wasm-pages.js";

/** What V8's compilers and collector may make resident during a call, beyond all that the call allocates. */
const ENGINE_ALLOWANCE = 16 * MiB;
/** V8 compiles little during an import, so its records of the code are taken to need at most this. */
const IMPORT_ALLOWANCE = 64 * 1024;
/** Extra time for the second call, for its forced collections. */
const COLLECTING_SECONDS = 5;
/** The most further calls, and the most input for all of them together. */
const SPARE = { calls: 20, inputBytes: MiB };
/** They are made only while garbage may be more than this share of the footprint. */
const LOOSE_SHARE = 0.05;

/** A loop that starts V8's optimising compiler. Its one-time set-up would otherwise be charged to the contender. */
function exerciseCompiler(): number {
  const bytes = new Uint8Array(256);
  for (let i = 0; i < 300_000; i++) bytes[i & 255] += i >> 3;
  return bytes[0];
}

/** Collects all garbage now, and again in the function that it returns, which gives what has been kept in between. */
function watchKept(): () => Kept {
  const read = (): Kept & { external: number } => {
    collectAll();
    const { young, old, external } = heapLevels();
    // Long strings are outside the heap, and shared buffers are outside V8's count.
    return { buffers: bufferBytes(), heap: young + old, external: external + uncountedWasmBytes() - wasmBytes() };
  };
  const before = read();
  return () => {
    const after = read();
    return {
      buffers: Math.max(0, after.buffers - before.buffers, after.external - before.external),
      heap: after.heap - before.heap,
    };
  };
}

/**
 * Measures an import: what it leaves resident, all that it allocates, and what it keeps. The second also notices a table
 * that has not been written to yet, or that is freed again.
 */
async function measureLoad(source: Source): Promise<{ loadBytes: number; loadAllocBytes: number; kept: Part[] }> {
  // The built-ins are part of the worker, so loading one adds nothing.
  if (source.shipped) return { loadBytes: 0, loadAllocBytes: 0, kept: [] };
  await watchUndisturbed(() => warmLoader(source));
  watchAddonsAndHelpers();
  const keptSince = watchKept();
  const resident = ownResident();
  const { usage } = await watchUndisturbed(() => loadJavaScript(source));
  const kept = keptSince();
  return {
    loadBytes: Math.max(0, ownResident() - resident),
    loadAllocBytes: Math.max(usage.allocBytes, usage.buffers),
    kept: [{ bytes: kept.buffers }, keptObjects(usage, kept, IMPORT_ALLOWANCE)],
  };
}

/** The output does not outlive this function, so it does not count as kept. */
async function callFirst(job: Job): Promise<{ usage: Undisturbed; sha256: string; bytes: number }> {
  announceCalls(WEIGHING_SLOWDOWN);
  const { output, usage } = await watchUndisturbed(job.call);
  announceCalls(0);
  return { ...job.check(output), usage };
}

async function callAgain(job: Job, listener: BufferListener): Promise<CallUsage> {
  announceCalls(WEIGHING_SLOWDOWN, COLLECTING_SECONDS);
  const usage = await watchCollecting(job.call, listener);
  announceCalls(0);
  return usage;
}

/** The call's own part of the footprint: the most that its buffers and its objects take. */
async function workingMemory(job: Job, first: CallUsage, kept: Kept, held: Part[]): Promise<Part[]> {
  const live = new LiveBuffers(sumOf(held));
  const usage = await callAgain(job, live);
  // A buffer that no hook saw could have been live at any moment.
  const unseen = Math.max(0, usage.buffers - live.total);
  const second = { ...usage, buffers: live.total + unseen, mostBuffers: live.most + unseen, seenBuffers: live.seen };
  const buffers = buffersOfCall(first, kept, second);
  // Until V8 has optimised a loop, it makes an object of every large number. Further calls have less of that garbage.
  // They also compile less, so what they still put in the old generation is the contender's.
  const spareCalls = Math.min(SPARE.calls, Math.floor(SPARE.inputBytes / job.inputBytes));
  for (let calls = 0; calls < spareCalls; calls++) {
    const isLoose = Math.min(first.most, second.most) - second.seen > LOOSE_SHARE * sumOf([...held, buffers]);
    const hasOldGarbage = Math.min(first.bornOld, second.bornOld) > COMPILER_ALLOWANCE;
    if (!isLoose && !hasOldGarbage) break;
    // Property names that the last call left behind would not be made again.
    if (hasOldGarbage) collectAll();
    const { most, seen, bornOld } = await callAgain(job, new LiveBuffers(sumOf([...held, buffers])).viewsOnly());
    second.bornOld = Math.min(second.bornOld, bornOld);
    second.most = Math.min(second.most, Math.max(most, second.seen));
    second.seen = Math.min(second.most, Math.max(seen, second.seen));
  }
  return [buffers, ...objectsOfCall(first, kept, second)];
}

/** `residentBytes` limits the pages that may have been written with zeros, where the system cannot count them. */
function wasmPart(memories: WebAssembly.Memory[], residentBytes: number): Part {
  const written = writtenBytes(memories);
  if (written !== undefined) return { bytes: written };
  const nonZero = nonZeroBytes(memories);
  const bytes = Math.max(nonZero, Math.min(wasmBytes(), residentBytes));
  return { bytes, doubt: bytes - nonZero, why: "its WebAssembly pages that hold only zeros may be unused" };
}

function whyUncountable({ peakBytes, allocBytes, buffers, bornOld }: Undisturbed): string | undefined {
  if (madeResizableBuffer()) return "it makes a resizable buffer";
  if (!wasmMemories()) return "it makes many WebAssembly memories";
  // The collector copies young objects, so each can be resident more than once.
  const explained = 2 * (Math.max(allocBytes, buffers) + bornOld) + wasmBytes() + ENGINE_ALLOWANCE;
  return nativeUse() ?? (peakBytes > explained ? "far more became resident than it was seen to allocate" : undefined);
}

export async function weighJavaScript(task: Task): Promise<Weighing> {
  watchWasm();
  hookBuffers();
  watchZlib();
  const { kept: keptByLoad, ...load } = await measureLoad(task.source);
  const job = memoryJob(task, await loadJavaScript(task.source));
  // Two dry runs: the first compiles the measuring code, and the second finds out what that code allocates.
  await watchUndisturbed(exerciseCompiler);
  const { usage: overhead } = await watchUndisturbed(() => 0);
  const keptSince = watchKept();
  const residentBefore = process.memoryUsage.rss();
  const { usage, sha256, bytes: outputBytes } = await callFirst(job);
  const first = lessOverhead(usage, overhead);
  const { peakBytes, allocBytes } = first;

  const wasm = wasmPart(wasmMemories() ?? [], load.loadBytes + peakBytes);
  const held = [{ bytes: job.inputBytes }, ...keptByLoad, wasm];
  const footprintCaveat = whyUncountable(first);
  let footprint: Footprint;
  if (footprintCaveat) {
    const footprintBytes = Math.max(job.inputBytes + load.loadBytes + peakBytes, sumOf(held) + outputBytes);
    footprint = { footprintBytes, footprintBy: "resident", footprintCaveat };
  } else {
    footprint = footprintOf([...held, ...(await workingMemory(job, first, keptSince(), held))]);
  }
  const runtimeBytes = Math.max(0, residentBefore + peakBytes - footprint.footprintBytes);
  return { sha256, memory: { peakBytes, allocBytes, ...load, ...footprint, runtimeBytes } };
}
