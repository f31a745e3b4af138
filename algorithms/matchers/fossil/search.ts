/** Lays out the WebAssembly kernel's memory: the match and its other scratch space, old, new, the table and its lists. */
import { LimitError } from "../../errors.js";
import { after, kernelLoader, MAX_KERNEL_BYTES } from "../kernel.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

type Kernel = {
  memory: WebAssembly.Memory;
  setFiles(oldAt: number, oldBytes: number, nextAt: number, nextBytes: number): void;
  indexOld(tableAt: number, nhash: number, candidates: number, listBytes: number): void;
  findFrom(base: number): number;
  checksumOfNew(): number;
};

const SCRATCH_BYTES = 48;
const TABLE_BYTES_PER_BLOCK = 12;
const MOST_LIST_BYTES = 1 << 21;
const kernelWith = kernelLoader<Kernel>(KERNEL_BINARY);

/** One search at a time: the next one takes over its memory. */
export class Search {
  private readonly kernel: Kernel;
  /** Where the last match starts, in new and in old. */
  readonly match: Int32Array;

  constructor(old: Uint8Array, next: Uint8Array, nhash: number, candidates: number) {
    const oldAt = after(0, SCRATCH_BYTES);
    const nextAt = after(oldAt, old.length);
    const tableAt = after(nextAt, next.length);
    const blocks = Math.floor(old.length / nhash);
    const listBytes = Math.min(4 * blocks, MOST_LIST_BYTES);
    const bytes = tableAt + TABLE_BYTES_PER_BLOCK * blocks + listBytes + 4 * candidates;
    if (bytes > MAX_KERNEL_BYTES) throw new LimitError("fossil's files and table must fit in 4 GiB; raise nhash");
    this.kernel = kernelWith(bytes);
    const memory = new Uint8Array(this.kernel.memory.buffer);
    memory.set(old, oldAt);
    memory.set(next, nextAt);
    this.match = new Int32Array(memory.buffer, 0, 2);
    this.kernel.setFiles(oldAt, old.length, nextAt, next.length);
    this.kernel.indexOld(tableAt, nhash, candidates, listBytes);
  }

  checksumOfNew(): number {
    return this.kernel.checksumOfNew() >>> 0;
  }

  /** The length of the first match from `base` on, or 0. */
  findFrom(base: number): number {
    return this.kernel.findFrom(base);
  }
}
