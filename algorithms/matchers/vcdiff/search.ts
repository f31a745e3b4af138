/** Lays out the WebAssembly kernel's memory: the edit and its other scratch space, old, new and the chains of each. */
import { bitsFor } from "../buckets.js";
import { after, kernelLoader, MAX_KERNEL_BYTES } from "../kernel.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

/** The widest gap between samples of old, the chains' depths, and the length that ends a search. */
export type Level = { step: number; oldDepth: number; newDepth: number; enough: number };

type Kernel = {
  memory: WebAssembly.Memory;
  setFiles(oldAt: number, oldBytes: number, nextAt: number): void;
  setLevel(step: number, oldDepth: number, newDepth: number, enough: number): void;
  indexOld(oldAt: number, samples: number, step: number, hashBytes: number, headsAt: number, bits: number): void;
  clearNew(headsAt: number, bits: number): void;
  setWindow(start: number, end: number): void;
  findFrom(base: number): number;
  rememberAddress(address: number): void;
};

const SCRATCH_BYTES = 36;
/** Old is sampled densely until it has this many samples: so few are cheap to index. */
const DENSE_SAMPLES = 1 << 16;
/** As in chains.as.ts. */
const RING = 1 << 18;
const SAMPLE_BYTES = 8;
/** Where every position is a sample, fewer of its bytes are hashed. */
const DENSE_HASH_BYTES = 5;
const MOST_OLD_BITS = 26;
const kernelWith = kernelLoader<Kernel>(KERNEL_BINARY);

type Layout = Record<
  "step" | "samples" | "oldBits" | "newBits" | "oldAt" | "nextAt" | "newChainsAt" | "oldChainsAt" | "bytes",
  number
>;

/** Old is sampled more thinly than `levelStep` only where its chains would not fit beside the files. */
export function layOut(oldBytes: number, newBytes: number, levelStep: number): Layout {
  const newBits = bitsFor(newBytes, 4, 17);
  const oldAt = after(0, SCRATCH_BYTES);
  const nextAt = after(oldAt, oldBytes);
  const newChainsAt = after(nextAt, newBytes);
  const oldChainsAt = newChainsAt + 4 * (2 ** newBits + Math.min(RING, newBytes));
  const places = Math.max(0, oldBytes - SAMPLE_BYTES + 1);
  const mostSamples = (MAX_KERNEL_BYTES - oldChainsAt) / 4 - 2 ** MOST_OLD_BITS;
  const wanted = Math.min(levelStep, Math.ceil(oldBytes / DENSE_SAMPLES));
  const step = Math.max(1, wanted, Math.ceil(places / mostSamples));
  const samples = Math.ceil(places / step);
  const oldBits = bitsFor(samples, 4, MOST_OLD_BITS);
  const bytes = oldChainsAt + 4 * (2 ** oldBits + samples);
  return { step, samples, oldBits, newBits, oldAt, nextAt, newChainsAt, oldChainsAt, bytes };
}

/** One search at a time: the next one takes over its memory. */
export class Search {
  readonly kernel: Kernel;
  /** The last edit: its kind, its source, its start in new, and how many bytes before that it could cover too. */
  readonly edit: Int32Array;

  constructor(old: Uint8Array, next: Uint8Array, level: Level) {
    const layout = layOut(old.length, next.length, level.step);
    const { step, samples, oldBits, newBits, oldAt, nextAt, newChainsAt, oldChainsAt, bytes } = layout;
    const hashBytes = old.length <= DENSE_SAMPLES ? DENSE_HASH_BYTES : SAMPLE_BYTES;
    this.kernel = kernelWith(bytes);
    const { buffer } = this.kernel.memory;
    new Uint8Array(buffer, oldAt, old.length).set(old);
    new Uint8Array(buffer, nextAt, next.length).set(next);
    this.edit = new Int32Array(buffer, 0, 4);
    this.kernel.setFiles(oldAt, old.length, nextAt);
    this.kernel.setLevel(step, level.oldDepth, level.newDepth, level.enough);
    this.kernel.indexOld(oldAt, samples, step, hashBytes, oldChainsAt, oldBits);
    this.kernel.clearNew(newChainsAt, newBits);
  }
}
