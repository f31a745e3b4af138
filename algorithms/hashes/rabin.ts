import type { RollingHash } from "./rolling.js";

/** The irreducible polynomial of degree 31 that git's fingerprints use. */
const POLYNOMIAL = 0xab59b4d1 | 0;
export const RABIN_WINDOW = 16;

/** Multiplies by x^bits, modulo the polynomial. */
function shift(value: number, bits: number): number {
  for (let i = 0; i < bits; i++) value = value & 0x40000000 ? (value << 1) ^ POLYNOMIAL : value << 1;
  return value;
}

/** What the eight bits that overflow leave behind, and what a byte amounts to when it is the window's oldest. */
const OVERFLOW = Int32Array.from({ length: 256 }, (_, bits) => shift(bits, 31) ^ (bits << 31));
const OLDEST = Int32Array.from({ length: 256 }, (_, byte) => shift(byte, 8 * (RABIN_WINDOW - 1)));

function append(hash: number, byte: number): number {
  return ((hash << 8) | byte) ^ OVERFLOW[hash >>> 23];
}

/** A Rabin fingerprint of 16 bytes: the window, read as a polynomial over GF(2), modulo a fixed one. */
export class RabinFingerprint implements RollingHash {
  private hash = 0;

  start(bytes: Uint8Array, at: number): number {
    let hash = 0;
    for (const end = at + RABIN_WINDOW; at < end; at++) hash = append(hash, bytes[at]);
    this.hash = hash;
    return hash;
  }

  slide(leaving: number, entering: number): number {
    this.hash = append(this.hash ^ OLDEST[leaving], entering);
    return this.hash;
  }
}
