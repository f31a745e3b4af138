import type { ShrinkingHash } from "./rolling.js";

const LIBRSYNC_MULTIPLIER = 0x08104225;

function power(base: number, exponent: number): number {
  let result = 1;
  for (; exponent > 0; exponent >>>= 1, base = Math.imul(base, base))
    if (exponent & 1) result = Math.imul(result, base);
  return result;
}

/** A polynomial hash modulo 2^32: h = h * multiplier + byte, from a seed. The defaults are librsync's. */
export class RabinKarp implements ShrinkingHash {
  private hash = 0;
  /** multiplier ^ window length. */
  private weight = 0;
  /** Taken off with each leaving byte, so that the seed keeps its weight. */
  private readonly adjust: number;
  private readonly inverse: number;

  constructor(
    private readonly multiplier = LIBRSYNC_MULTIPLIER,
    private readonly seed = 1,
  ) {
    this.adjust = Math.imul(seed, multiplier - 1);
    // The odd numbers modulo 2^32 form a group of order 2^31.
    this.inverse = power(multiplier, 2 ** 31 - 1);
  }

  start(bytes: Uint8Array, at: number, length: number): number {
    const m1 = this.multiplier | 0;
    const m2 = Math.imul(m1, m1);
    const end = at + length;
    let hash = this.seed | 0;
    // Two bytes a step halve the chain of dependent multiplications.
    for (; at + 2 <= end; at += 2) hash = (Math.imul(hash, m2) + ((Math.imul(bytes[at], m1) + bytes[at + 1]) | 0)) | 0;
    if (at < end) hash = (Math.imul(hash, m1) + bytes[at]) | 0;
    this.weight = power(m1, length);
    this.hash = hash;
    return hash;
  }

  slide(leaving: number, entering: number): number {
    this.hash = (Math.imul(this.hash, this.multiplier) + entering - Math.imul(this.weight, leaving + this.adjust)) | 0;
    return this.hash;
  }

  shrink(leaving: number): number {
    this.weight = Math.imul(this.weight, this.inverse);
    this.hash = (this.hash - Math.imul(this.weight, leaving + this.adjust)) | 0;
    return this.hash;
  }
}
