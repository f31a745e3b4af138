import type { RollingHash } from "./rolling.js";

/** The rotation that the DEZ post chose. */
const ROTATION = 9;

function rotate(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

/** MurmurHash3's finaliser, which turns a counter into well-mixed words. */
function scramble(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** A cyclic polynomial hash: each byte stands for a random word, rotated by its age and XORed in. */
export class CyclicHash implements RollingHash {
  private readonly entering = new Int32Array(256);
  /** The same words, rotated as far as they are when they leave the window. */
  private readonly leaving = new Int32Array(256);
  private hash = 0;

  constructor(
    private readonly windowLength: number,
    seed: number,
  ) {
    for (let byte = 0; byte < 256; byte++) {
      this.entering[byte] = scramble(scramble(seed) + Math.imul(byte + 1, 0x9e3779b9));
      this.leaving[byte] = rotate(this.entering[byte], (windowLength * ROTATION) & 31);
    }
  }

  start(bytes: Uint8Array, at: number, length: number): number {
    let hash = 0;
    for (const end = at + length; at < end; at++) hash = rotate(hash, ROTATION) ^ this.entering[bytes[at]];
    this.hash = hash;
    return hash;
  }

  slide(leaving: number, entering: number): number {
    this.hash = rotate(this.hash, ROTATION) ^ this.leaving[leaving] ^ this.entering[entering];
    return this.hash;
  }

  /** Hashes `count` windows, `step` apart, from `at` on. Unless `at` is 0, the last window hashed was `step` before it. */
  sample(bytes: Uint8Array, at: number, step: number, hashes: Int32Array, count: number): void {
    const { entering, leaving, windowLength } = this;
    let done = 0;
    // A slide reads two bytes for each step, and a fresh start one for each byte of the window.
    for (const fresh = 2 * step >= windowLength ? count : at === 0 ? 1 : 0; done < fresh; done++, at += step) {
      hashes[done] = this.start(bytes, at, windowLength);
    }
    let { hash } = this;
    for (let i = at - step; done < count; done++, at += step) {
      for (; i < at; i++) hash = rotate(hash, ROTATION) ^ leaving[bytes[i]] ^ entering[bytes[i + windowLength]];
      hashes[done] = hash;
    }
    this.hash = hash;
  }
}
