/** Loads the WebAssembly kernel, and lays out its memory: the match, old, new and the table. */
import { LimitError } from "../../errors.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

type Kernel = {
  memory: WebAssembly.Memory;
  setFiles(oldAt: number, oldBytes: number, nextAt: number, nextBytes: number): void;
  indexOld(tableAt: number, nhash: number, candidates: number): void;
  findFrom(base: number): number;
};

const PAGE = 65536;
const MAX_PAGES = 65535;
const MARGIN = 16;
const TABLE_BYTES_PER_BLOCK = 12;

let compiled: WebAssembly.Module | undefined;
/** An instance's memory cannot shrink, so it is reused only until it is collected. */
let lastKernel: WeakRef<Kernel> | undefined;

/** Made on first use, so that the memory pass counts it. */
function kernelWith(pages: number): Kernel {
  let kernel = lastKernel?.deref();
  if (!kernel) {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BINARY, "base64"));
    kernel = new WebAssembly.Instance(compiled).exports as Kernel;
    lastKernel = new WeakRef(kernel);
  }
  const missing = pages - kernel.memory.buffer.byteLength / PAGE;
  if (missing > 0) kernel.memory.grow(missing);
  return kernel;
}

const after = (at: number, length: number): number => Math.ceil((at + length) / MARGIN) * MARGIN + MARGIN;

/** One search at a time: the next one takes over its memory. */
export class Search {
  private readonly kernel: Kernel;
  /** Where the last match starts, in new and in old. */
  readonly match: Int32Array;

  constructor(old: Uint8Array, next: Uint8Array, nhash: number, candidates: number) {
    const oldAt = 2 * MARGIN;
    const nextAt = after(oldAt, old.length);
    const tableAt = after(nextAt, next.length);
    const pages = Math.ceil((tableAt + TABLE_BYTES_PER_BLOCK * Math.floor(old.length / nhash)) / PAGE);
    if (pages > MAX_PAGES) throw new LimitError("fossil's files and table must fit in 4 GiB; raise nhash");
    this.kernel = kernelWith(pages);
    const memory = new Uint8Array(this.kernel.memory.buffer);
    memory.set(old, oldAt);
    memory.set(next, nextAt);
    this.match = new Int32Array(memory.buffer, 0, 2);
    this.kernel.setFiles(oldAt, old.length, nextAt, next.length);
    this.kernel.indexOld(tableAt, nhash, candidates);
  }

  /** The length of the first match from `base` on, or 0. */
  findFrom(base: number): number {
    return this.kernel.findFrom(base);
  }
}
