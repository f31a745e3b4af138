/** Two ways to watch a call: undisturbed, or with forced collections that show what is live. */
import { GCProfiler } from "node:v8";
import type { Awaitable } from "../../../algorithms/algorithm.js";
import { watchPeak } from "../../platform/resident.js";
import { type BufferListener, listenToBuffers } from "./buffer-hooks.js";
import { bufferBytes, collectionsIn, collectYoung, heapLevels, RESERVED_BYTES, type Usage, usageOf } from "./heap.js";
import { uncountedWasmBytes, wasmBytes } from "./wasm-memories.js";

/** `buffers` is all that the call allocated in buffers and long strings. */
export type CallUsage = Usage & { buffers: number };

export interface Undisturbed extends CallUsage {
  peakBytes: number;
  allocBytes: number;
}

/** What the young generation holds after this is new. */
function emptyYoung(): void {
  collectYoung();
  collectYoung();
}

export async function watchUndisturbed<T>(call: () => Awaitable<T>): Promise<{ output: T; usage: Undisturbed }> {
  const peak = watchPeak();
  const profiler = new GCProfiler();
  emptyYoung();
  const [wasm, uncounted, buffersBefore] = [wasmBytes(), uncountedWasmBytes(), bufferBytes()];
  profiler.start();
  const start = heapLevels();
  const output = await call();
  const end = heapLevels();
  const bufferGrowth = bufferBytes() - buffersBefore;
  const collections = collectionsIn(profiler.stop());
  const usage = usageOf(start, [...collections, { isFull: false, before: end, after: end }]);
  const peakBytes = Math.max(0, peak());
  collectYoung();
  const after = heapLevels();
  // Only a large object, or one that has survived a collection before, moves to the old generation.
  const moved = Math.max(0, after.old - end.old);
  const survivors = after.young + (collections.length > 0 || moved > 2 * RESERVED_BYTES ? moved : 0);
  const left = Math.max(0, usage.left - Math.max(0, end.young - survivors));
  const external = usage.external + uncountedWasmBytes() - uncounted;
  // V8's count leaves out shared buffers.
  const buffers = Math.max(bufferGrowth, external - (wasmBytes() - wasm));
  return { output, usage: { ...usage, left, buffers, peakBytes, allocBytes: Math.max(0, usage.objects + external) } };
}

/** Takes out what watching allocates by itself. */
export function lessOverhead(usage: Undisturbed, overhead: Undisturbed): Undisturbed {
  const net = { ...usage };
  for (const key of ["allocBytes", "objects", "most", "left"] as const)
    net[key] = Math.max(0, usage[key] - overhead[key]);
  return net;
}

export async function watchCollecting(call: () => Awaitable<unknown>, listener: BufferListener): Promise<CallUsage> {
  const profiler = new GCProfiler();
  const countedWasm = wasmBytes() - uncountedWasmBytes();
  collectYoung();
  profiler.start();
  collectYoung();
  listenToBuffers(listener);
  const outputs = [await call()];
  listenToBuffers(undefined);
  collectYoung();
  // The output had to outlive that collection.
  outputs.pop();
  const [{ after: start }, ...collections] = collectionsIn(profiler.stop());
  const usage = usageOf(start, collections);
  return { ...usage, buffers: usage.external - (wasmBytes() - uncountedWasmBytes() - countedWasm) };
}
