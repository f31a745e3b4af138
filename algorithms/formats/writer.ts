import { Bytes, copyBytes } from "../bytes.js";
import type { EditScript } from "../edit-script.js";

/** The size of a base-128 integer. */
export function varintSize(value: number): number {
  return value < 0x80 ? 1 : value < 0x4000 ? 2 : value < 0x200000 ? 3 : value < 0x10000000 ? 4 : 5;
}

/** Copying this much whatever the length beats a loop whose end cannot be predicted. Later writes cover the excess. */
const SHORT_SLICE = 16;

/** An output buffer that is allocated once, from an upper bound on its length. */
export class Writer {
  readonly bytes: Bytes;
  at = 0;

  constructor(capacity: number) {
    this.bytes = Bytes.allocate(capacity);
  }

  /** Room for a script's literals, `perEdit` bytes for each edit, and a header and trailer. */
  static forScript(script: EditScript, perEdit: number): Writer {
    return new Writer(script.literalBytes() + script.count * perEdit + 32);
  }

  byte(value: number): void {
    this.bytes.array[this.at++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.bytes.array.set(values, this.at);
    this.at += values.length;
  }

  slice(source: Bytes, from: number, length: number): void {
    const { bytes, at } = this;
    if (length <= SHORT_SLICE && from + SHORT_SLICE <= source.length && at + SHORT_SLICE <= bytes.length) {
      bytes.view.setInt32(at, source.view.getInt32(from, true), true);
      bytes.view.setInt32(at + 4, source.view.getInt32(from + 4, true), true);
      bytes.view.setInt32(at + 8, source.view.getInt32(from + 8, true), true);
      bytes.view.setInt32(at + 12, source.view.getInt32(from + 12, true), true);
    } else {
      copyBytes(bytes, at, source, from, length);
    }
    this.at = at + length;
  }

  /** A big-endian integer of fixed width. */
  uint(value: number, width: number): void {
    for (let i = width - 1; i >= 0; i--, value = Math.floor(value / 256)) this.bytes.array[this.at + i] = value % 256;
    this.at += width;
  }

  /** Base 128, most significant group first. */
  varint(value: number): void {
    for (let shift = 7 * (varintSize(value) - 1); shift > 0; shift -= 7) this.byte((value >>> shift) | 128);
    this.byte(value & 127);
  }

  /** Base 128, least significant group first. */
  varintLE(value: number): void {
    for (; value >= 128; value = Math.floor(value / 128)) this.byte((value % 128) | 128);
    this.byte(value);
  }

  /** A signed integer, as `varintLE` of twice its value, or if it is negative, twice its size less 1. */
  zigzag(value: number): void {
    this.varintLE(value < 0 ? -2 * value - 1 : 2 * value);
  }

  finish(): Uint8Array {
    if (this.at > this.bytes.length) throw new RangeError("a patch outgrew the bound on its size");
    return this.bytes.array.subarray(0, this.at);
  }
}
