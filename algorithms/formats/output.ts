import { DEFAULT_MAX_OUTPUT_BYTES, type DecodeOptions } from "../algorithm.js";
import { Bytes, copyBytes } from "../bytes.js";
import type { Format, Sink } from "./format.js";
import { Reader } from "./reader.js";

const NOTHING = new Bytes(new Uint8Array(0));

export function overLimit(limit: number): string {
  return `the output would pass the limit of ${limit} bytes (raise it with --max-output, or maxOutputBytes)`;
}

/** Adds modulo 256, four bytes at a time. The top bits are added apart, so that no carry leaves its byte. */
function addBytes(to: Bytes, at: number, source: Bytes, from: number, length: number): void {
  let n = 0;
  for (; n + 4 <= length; n += 4) {
    const a = to.view.getInt32(at + n, true);
    const b = source.view.getInt32(from + n, true);
    to.view.setInt32(at + n, ((a & 0x7f7f7f7f) + (b & 0x7f7f7f7f)) ^ ((a ^ b) & 0x80808080), true);
  }
  for (; n < length; n++) to.array[at + n] += source.array[from + n];
}

/** The sink that rebuilds the new file. Every decoder's range checks and its output limit live here. */
export class Output implements Sink {
  length = 0;
  private buffer = NOTHING;
  private expected = Infinity;
  private readonly source: Bytes;

  constructor(
    private readonly input: Reader,
    readonly old: Uint8Array,
    readonly limit = DEFAULT_MAX_OUTPUT_BYTES,
  ) {
    this.source = new Bytes(old);
  }

  output(): Uint8Array {
    return this.buffer.array.subarray(0, this.length);
  }

  expect(length: number): void {
    if (length > this.limit) this.input.fail(overLimit(this.limit));
    this.expected = length;
    // A header is believed only as far as the data at hand makes it likely. Past that, instructions must earn the room.
    this.resize(Math.min(length, 2 * (this.source.length + this.input.bytes.length) + 65536));
  }

  insert(data: Reader, length: number): void {
    const from = data.skip(length);
    const at = this.claim(length);
    copyBytes(this.buffer, at, data.bytes, from, length);
  }

  copy(from: number, length: number): void {
    if (from + length > this.source.length) {
      this.input.fail(
        `a copy ends at ${from + length}, but old has ${this.source.length} bytes: is it the right file?`,
      );
    }
    const at = this.claim(length);
    copyBytes(this.buffer, at, this.source, from, length);
  }

  copyDiff(from: number, differences: Reader, length: number): void {
    const shift = from - this.length;
    const start = this.length + Math.max(0, -from);
    this.insert(differences, length);
    const end = Math.min(this.length, this.source.length - shift);
    if (start < end) addBytes(this.buffer, start, this.source, start + shift, end - start);
  }

  copyNew(from: number, length: number): void {
    if (from >= this.length && length > 0) this.input.fail("a copy starts at output that is not yet written");
    let at = this.claim(length);
    // An overlapping copy repeats a period, so each pass can take twice as much as the one before.
    while (at < this.length) {
      const size = Math.min(this.length - at, at - from);
      copyBytes(this.buffer, at, this.buffer, from, size);
      at += size;
    }
  }

  run(byte: number, length: number): void {
    const at = this.claim(length);
    this.buffer.array.fill(byte, at, this.length);
  }

  /** Makes room for `length` more bytes, and returns where they go. */
  private claim(length: number): number {
    const at = this.length;
    if (at + length > this.buffer.length) this.grow(at + length);
    this.length = at + length;
    return at;
  }

  private grow(needed: number): void {
    if (needed > this.expected) this.input.fail(`the output passes its declared length of ${this.expected} bytes`);
    if (needed > this.limit) this.input.fail(overLimit(this.limit));
    this.resize(Math.min(Math.max(needed, this.buffer.length * 2), this.expected, this.limit));
  }

  private resize(capacity: number): void {
    const before = this.buffer;
    try {
      this.buffer = Bytes.allocate(capacity);
    } catch {
      this.input.fail(`there is no memory for ${capacity} bytes of output`);
    }
    copyBytes(this.buffer, 0, before, 0, this.length);
  }
}

export function applyPatch(format: Format, old: Uint8Array, patch: Uint8Array, options?: DecodeOptions): Uint8Array {
  const input = Reader.of(format.name, patch);
  const output = new Output(input, old, options?.maxOutputBytes);
  format.read(input, output);
  return output.output();
}

/** Some formats ignore what follows their end mark. A second patch there would be dropped without a word. */
export function refuseSecondPatch(input: Reader, recognises: (rest: Uint8Array) => boolean): void {
  const { array } = input.bytes;
  let at = input.at;
  while (array[at] === 10 || array[at] === 13) at++;
  if (at < input.end && recognises(array.subarray(at, input.end)))
    input.fail("a second patch starts here; apply them one at a time", at);
}

/** For formats that record the length of old. */
export function checkOldLength(input: Reader, sink: Sink, declared: number): void {
  if (sink.old && sink.old.length !== declared) {
    input.fail(`the patch is for an old file of ${declared} bytes, but this one has ${sink.old.length}`);
  }
}

/** For formats that record the length of new. */
export function checkNewLength(input: Reader, produced: number, declared: number): void {
  if (produced !== declared) input.fail(`the instructions give ${produced} bytes, but ${declared} are declared`);
}
