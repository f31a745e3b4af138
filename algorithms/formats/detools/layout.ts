/**
 * The layout of detools' patches, as of its version 0.53.
 *
 *     sequential   first byte, new's length                                     then one body, compressed
 *     in place     first byte, memory, segment, shift, old's and new's length   then a body for each segment, compressed
 *
 * The first byte is 16 times the type, plus the compression. If new is empty, nothing follows its length.
 * A body is a zero, and then bsdiff's triples with their data: a length and differences, a length and literals, a seek.
 */
import type { Reader } from "../reader.js";
import type { Writer } from "../writer.js";

export const [SEQUENTIAL, IN_PLACE, HDIFFPATCH] = [0, 1, 2];
/** The formats' names, by type. */
export const NAMES = ["detools", "detools-in-place"];
/** The most that a triple's three numbers take, and the zero that may come before it. */
export const MAX_TRIPLE_BYTES = 16;

/** ESP-IDF puts 64 bytes before a sequential patch: this magic, a hash of the old image, and zeros. */
export const ESP_MAGIC = [0x10, 0xde, 0xcd, 0xfc];
export const ESP_HEADER_BYTES = 64;

const [CONTINUES, NEGATIVE] = [0x80, 0x40];

/** A sign and a magnitude, lowest bits first. The first byte has six of them, and each later one has seven. */
export function writeNumber(out: Writer, value: number): void {
  const magnitude = Math.abs(value);
  const rest = Math.floor(magnitude / 64);
  out.byte((rest > 0 ? CONTINUES : 0) | (value < 0 ? NEGATIVE : 0) | (magnitude % 64));
  if (rest > 0) out.varintLE(rest);
}

export function readNumber(input: Reader): number {
  const first = input.byte();
  const magnitude = (first & 63) + (first & CONTINUES ? 64 * input.varintLE() : 0);
  if (magnitude > Number.MAX_SAFE_INTEGER) input.fail("an integer is too large");
  return first & NEGATIVE ? 0 - magnitude : magnitude;
}

export function readLength(input: Reader): number {
  const start = input.at;
  const length = readNumber(input);
  return length < 0 ? input.fail("a length is negative", start) : length;
}

/** A device moves old up by `shift`, and then erases and writes one segment after another, from address 0. */
export interface Flash {
  memory: number;
  segment: number;
  shift: number;
  oldLength: number;
}

/** The part of old that is still there while the segment at `address` is written. Its body's cursor begins at `start`. */
export function survivingPart(
  { memory, segment, shift, oldLength }: Flash,
  address: number,
): [start: number, end: number] {
  return [Math.max(address + segment - shift, 0), Math.min(oldLength, memory - shift)];
}
