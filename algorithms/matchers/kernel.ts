/** Loads a WebAssembly kernel, and helps to lay out its memory. */
import { growTo, lazyModule, PAGE } from "../wasm.js";

export const MAX_KERNEL_BYTES = 65535 * PAGE;
/** A kernel may read this far outside a file. */
export const MARGIN = 32;

/** The first aligned place that leaves a margin after a file. */
export const after = (at: number, length: number): number => Math.ceil((at + length) / MARGIN) * MARGIN + MARGIN;

/** Returns a function that gives the kernel with at least so much memory. It is made on first use, so that the memory pass counts it. */
export function kernelLoader<Kernel extends { memory: WebAssembly.Memory }>(base64: string): (bytes: number) => Kernel {
  const compiled = lazyModule(base64);
  /** An instance's memory cannot shrink, so it is reused only until it is collected. */
  let last: WeakRef<Kernel> | undefined;
  return (bytes) => {
    let kernel = last?.deref();
    if (!kernel) {
      kernel = new WebAssembly.Instance(compiled()).exports as Kernel;
      last = new WeakRef(kernel);
    }
    growTo(kernel.memory, bytes);
    return kernel;
  };
}
