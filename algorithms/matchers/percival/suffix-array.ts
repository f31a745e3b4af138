/** Lays out the WebAssembly kernel's memory: a scratch word, the text and its suffix array. */
import { after, kernelLoader, MARGIN } from "../kernel.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

type Kernel = {
  memory: WebAssembly.Memory;
  sortSuffixes(textAt: number, length: number, arrayAt: number): void;
};

const kernelWith = kernelLoader<Kernel>(KERNEL_BINARY);

/** Where each suffix starts, in sorted order, the empty one first. The next call takes over the result's memory. */
export function suffixArray(text: Uint8Array): Int32Array {
  const arrayAt = after(MARGIN, text.length);
  const { memory, sortSuffixes } = kernelWith(arrayAt + 4 * (text.length + 1));
  new Uint8Array(memory.buffer).set(text, MARGIN);
  sortSuffixes(MARGIN, text.length, arrayAt);
  return new Int32Array(memory.buffer, arrayAt, text.length + 1);
}

/** @internal The memory that holds the last suffix array. */
export function suffixMemory(): WebAssembly.Memory {
  return kernelWith(0).memory;
}

/** The room that held the kernel's copy of the text, which is free once the suffixes are sorted. */
export function spareBefore(suffixes: Int32Array): Int32Array {
  return new Int32Array(suffixes.buffer, 0, suffixes.byteOffset / 4);
}
