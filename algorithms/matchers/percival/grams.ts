import type { Bytes } from "../../bytes.js";

/** The length of the strings in the set. */
export const GRAM = 9;

function hashAt({ view, array }: Bytes, at: number): number {
  const first = Math.imul(view.getInt32(at, true), 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 15) ^ view.getInt32(at + 4, true), 0x85ebca6b);
  return Math.imul(second ^ (second >>> 13) ^ array[at + 8], 0xc2b2ae35);
}

function bitsOf(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

/** A Bloom filter of a text's nine-byte strings, in one byte for each. A string's three bits share a word. */
export class Grams {
  private readonly words: Int32Array;

  constructor(text: Bytes) {
    this.words = new Int32Array((text.length >> 2) + 1);
    for (let at = 0; at + GRAM <= text.length; at++) {
      const hash = hashAt(text, at);
      this.words[(hash >>> 1) % this.words.length] |= bitsOf(hash);
    }
  }

  /** True only if the string at `at` in `other` is nowhere in the text. */
  lacks(other: Bytes, at: number): boolean {
    const hash = hashAt(other, at);
    return (bitsOf(hash) & ~this.words[(hash >>> 1) % this.words.length]) !== 0;
  }
}
