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

  constructor(windowLength: number, seed: number) {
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
}
