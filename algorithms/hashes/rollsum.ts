import type { ShrinkingHash } from "./rolling.js";

/** rsync's two 16-bit sums: of the bytes, and of the running first sum. librsync adds an offset to each byte. */
export class Rollsum implements ShrinkingHash {
  private a = 0;
  private b = 0;
  private length = 0;

  constructor(private readonly offset = 0) {}

  start(bytes: Uint8Array, at: number, length: number): number {
    const { offset } = this;
    let a = 0;
    let b = 0;
    for (const end = at + length; at < end; at++) {
      a = (a + bytes[at] + offset) | 0;
      b = (b + a) | 0;
    }
    this.length = length;
    return this.set(a, b);
  }

  slide(leaving: number, entering: number): number {
    const a = this.a + entering - leaving;
    return this.set(a, this.b + a - Math.imul(this.length, leaving + this.offset));
  }

  shrink(leaving: number): number {
    return this.set(this.a - leaving - this.offset, this.b - Math.imul(this.length--, leaving + this.offset));
  }

  private set(a: number, b: number): number {
    this.a = a & 0xffff;
    this.b = b & 0xffff;
    return (this.b << 16) | this.a;
  }
}
