import type { Bytes } from "../../bytes.js";

/** The length of the strings in the set. */
export const GRAM = 9;
/** Strings are hashed so many at a time, which leaves a loop short enough for its cache misses to overlap. */
const BATCH = 256;

function hashAt({ view, array }: Bytes, at: number): number {
  const first = Math.imul(view.getInt32(at, true), 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 15) ^ view.getInt32(at + 4, true), 0x85ebca6b);
  return Math.imul(second ^ (second >>> 13) ^ array[at + 8], 0xc2b2ae35);
}

const wordOf = (hash: number, words: number): number => ((hash >>> 1) * (words * 2 ** -31)) | 0;

function bitsOf(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

function setBits(words: Int32Array, places: Int32Array, bits: Int32Array, size: number): void {
  for (let i = 0; i < size; i++) words[places[i]] |= bits[i];
}

/** A Bloom filter of a text's nine-byte strings, in one byte for each. A string's three bits share a word. */
export class Grams {
  private readonly words: Int32Array;

  /** `words` is the room to use, of about the text's size. */
  constructor(text: Bytes, words: Int32Array) {
    words.fill(0);
    const [places, bits] = [new Int32Array(BATCH), new Int32Array(BATCH)];
    for (let at = 0, count = text.length - GRAM + 1; at < count; at += BATCH) {
      const size = Math.min(BATCH, count - at);
      for (let i = 0; i < size; i++) {
        const hash = hashAt(text, at + i);
        places[i] = wordOf(hash, words.length);
        bits[i] = bitsOf(hash);
      }
      setBits(words, places, bits, size);
    }
    this.words = words;
  }

  /** True only if the string at `at` in `other` is nowhere in the text. */
  lacks(other: Bytes, at: number): boolean {
    const hash = hashAt(other, at);
    return (bitsOf(hash) & ~this.words[wordOf(hash, this.words.length)]) !== 0;
  }
}
