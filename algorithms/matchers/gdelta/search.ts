/** Lays out the WebAssembly kernel's memory: the match, the Gear table, old, new and the index. */
import { gearTable } from "../../hashes/gear.js";
import { after, kernelLoader } from "../kernel.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

type Kernel = {
  memory: WebAssembly.Memory;
  setFiles(oldAt: number, oldBytes: number, nextAt: number, nextBytes: number): void;
  indexOld(tableAt: number, bits: number, word: number, step: number): void;
  findFrom(base: number, skip: boolean): number;
};

const GEAR_AT = 16;
const kernelWith = kernelLoader<Kernel>(KERNEL_BINARY);

/** One search at a time: the next one takes over its memory. */
export class Search {
  private readonly kernel: Kernel;
  /** Where the last match starts, in new and in old. */
  readonly match: Int32Array;

  constructor(old: Uint8Array, next: Uint8Array, word: number, step: number) {
    const gear = gearTable();
    const bits = 32 - Math.clz32(old.length + 10);
    const oldAt = after(GEAR_AT, gear.byteLength);
    const nextAt = after(oldAt, old.length);
    const tableAt = after(nextAt, next.length);
    this.kernel = kernelWith(tableAt + 4 * 2 ** bits);
    const { buffer } = this.kernel.memory;
    new Int32Array(buffer, GEAR_AT).set(gear);
    new Uint8Array(buffer, oldAt).set(old);
    new Uint8Array(buffer, nextAt).set(next);
    this.match = new Int32Array(buffer, 0, 2);
    this.kernel.setFiles(oldAt, old.length, nextAt, next.length);
    this.kernel.indexOld(tableAt, bits, word, step);
  }

  /** The length of the first match from `base` on, or 0. */
  findFrom(base: number, skip: boolean): number {
    return this.kernel.findFrom(base, skip);
  }
}
