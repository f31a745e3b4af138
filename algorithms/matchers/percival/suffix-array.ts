/** Loads the WebAssembly kernel, and lays out its memory: a scratch word, the text and its suffix array. */
import { KERNEL_BINARY } from "./kernel-binary.js";

type Kernel = {
  memory: WebAssembly.Memory;
  sortSuffixes(textAt: number, length: number, arrayAt: number): void;
};

const PAGE = 65536;
const TEXT_AT = 4;

let compiled: WebAssembly.Module | undefined;
/** An instance's memory cannot shrink, so it is reused only until it is collected. */
let lastKernel: WeakRef<Kernel> | undefined;

/** Where each suffix starts, in sorted order, the empty one first. The next call takes over the result's memory. */
export function suffixArray(text: Uint8Array): Int32Array {
  compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BINARY, "base64"));
  const kernel = lastKernel?.deref() ?? (new WebAssembly.Instance(compiled).exports as Kernel);
  lastKernel = new WeakRef(kernel);
  const { memory } = kernel;
  const arrayAt = TEXT_AT + 4 * Math.ceil(text.length / 4);
  const missing = Math.ceil((arrayAt + 4 * (text.length + 1)) / PAGE) - memory.buffer.byteLength / PAGE;
  if (missing > 0) memory.grow(missing);
  new Uint8Array(memory.buffer).set(text, TEXT_AT);
  kernel.sortSuffixes(TEXT_AT, text.length, arrayAt);
  return new Int32Array(memory.buffer, arrayAt, text.length + 1);
}
