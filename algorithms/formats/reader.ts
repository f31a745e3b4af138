import { Bytes, startsWith } from "../bytes.js";
import { PatchError } from "../errors.js";

/** A bounds-checked cursor over a patch, or over one section of it. Every failure is a PatchError. */
export class Reader {
  constructor(
    readonly format: string,
    readonly bytes: Bytes,
    public at = 0,
    public end = bytes.length,
  ) {}

  static of(format: string, patch: Uint8Array): Reader {
    return new Reader(format, new Bytes(patch));
  }

  get remaining(): number {
    return this.end - this.at;
  }

  fail(reason: string, offset = this.at): never {
    throw new PatchError(this.format, offset, reason);
  }

  byte(): number {
    if (this.at >= this.end) this.fail("the data ends too soon");
    return this.bytes.array[this.at++];
  }

  /** Steps over `length` bytes, and returns where they start. */
  skip(length: number): number {
    const start = this.at;
    if (length > this.end - start) this.fail(`the data ends too soon: ${length} bytes needed, ${this.remaining} left`);
    this.at = start + length;
    return start;
  }

  take(length: number): Uint8Array {
    return this.bytes.array.subarray(this.skip(length), this.at);
  }

  /** Steps over `length` bytes, and returns a cursor that is confined to them. */
  section(length: number): Reader {
    return new Reader(this.format, this.bytes, this.skip(length), this.at);
  }

  magic(expected: ArrayLike<number>): void {
    const start = this.skip(expected.length);
    if (!startsWith(this.bytes.array, expected, start)) this.fail("wrong magic number", start);
  }

  /** A big-endian integer of fixed width. */
  uint(width: number): number {
    let value = 0;
    for (let i = 0; i < width; i++) value = value * 256 + this.byte();
    return value;
  }

  /** Base 128, most significant group first, as in VCDIFF and DEZ. `value` holds groups already read. */
  varint(value = 0): number {
    for (;;) {
      const byte = this.byte();
      value = value * 128 + (byte & 127);
      if (value > Number.MAX_SAFE_INTEGER) this.fail("an integer is too large");
      if (byte < 128) return value;
    }
  }

  /** Base 128, least significant group first, as in git and protobuf. No shifts: they would wrap at 2^31. */
  varintLE(): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return this.fail("an integer is too large");
  }

  /** Reads what `Writer.zigzag` writes. */
  zigzag(): number {
    const folded = this.varintLE();
    return folded % 2 ? -(folded + 1) / 2 : folded / 2;
  }

  /** Reads data unpacked from this patch. A fault inside it is placed at `offset`, where the packed data starts. */
  nested<T>(offset: number, what: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      return this.rethrow(error, offset, what);
    }
  }

  rethrow(error: unknown, offset: number, what: string): never {
    if (!(error instanceof PatchError)) throw error;
    this.fail(`${error.reason} (at byte ${error.offset} of ${what})`, offset);
  }
}
