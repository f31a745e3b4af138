/** What bsdiff's three layouts share: their first bytes, their numbers, and the compressors of their blocks. */
import { constants as bufferLimits } from "node:buffer";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { startsWith } from "../../bytes.js";
import type { Reader } from "../reader.js";
import { type Block, bytesOf } from "./block.js";
import { bunzip2, bzip2 } from "./bzip2.js";

export const BSDIFF40 = Buffer.from("BSDIFF40");
export const BSDIFF43 = Buffer.from("ENDSLEY/BSDIFF43");
/** A codec byte for each block follows. */
export const BSDF2 = Buffer.from("BSDF2");
export const [STORED, BZIP2, BROTLI] = [0, 1, 2];
export const NUMBER_BYTES = 8;
export const TRIPLE_BYTES = 3 * NUMBER_BYTES;

/** Eight bytes, least significant first, as a sign and a magnitude. */
export function putNumber(view: DataView, at: number, value: number): void {
  const magnitude = Math.abs(value);
  view.setUint32(at, magnitude % 2 ** 32, true);
  view.setUint32(at + 4, Math.floor(magnitude / 2 ** 32) + (value < 0 ? 2 ** 31 : 0), true);
}

export function readNumber(input: Reader): number {
  const at = input.skip(NUMBER_BYTES);
  const high = input.bytes.view.getInt32(at + 4, true);
  const magnitude = (high & 0x7fffffff) * 2 ** 32 + input.bytes.view.getUint32(at, true);
  if (magnitude > Number.MAX_SAFE_INTEGER) input.fail("an integer is too large", at);
  return high < 0 ? 0 - magnitude : magnitude;
}

export function readLength(input: Reader): number {
  const length = readNumber(input);
  return length < 0 ? input.fail("a length is negative", input.at - NUMBER_BYTES) : length;
}

/** The two qualities above it take many times as long as the search does. */
const BROTLI_QUALITY = 9;

export function pack(codec: number, plain: Block, spare?: WebAssembly.Memory): Uint8Array {
  if (codec === BZIP2) return bzip2(plain, spare);
  const window = Math.min(24, Math.max(10, 32 - Math.clz32(plain.length + 15)));
  const params = { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY, [constants.BROTLI_PARAM_LGWIN]: window };
  return brotliCompressSync(bytesOf(plain), { params });
}

function unbrotli(packed: Uint8Array, most: number): Uint8Array {
  const options = { maxOutputLength: Math.min(most, bufferLimits.MAX_LENGTH), info: true };
  try {
    // Node's types leave out what `info` does to the result.
    const { buffer, engine } = brotliDecompressSync(packed, options) as unknown as {
      buffer: Uint8Array;
      engine: { bytesWritten: number };
    };
    if (engine.bytesWritten < packed.length) throw new Error("other data follows its stream");
    return buffer;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") throw error;
    throw new Error("it is far longer than the triples can use");
  }
}

/** Looks for a patch's first eight bytes, which compressed data holds by chance too rarely to matter. */
export function holdsPatch(packed: Uint8Array): boolean {
  for (let at = packed.indexOf(BSDF2[0]); at >= 0; at = packed.indexOf(BSDF2[0], at + 1)) {
    if (startsWith(packed, BSDIFF40, at) || startsWith(packed, BSDIFF43.subarray(8), at)) return true;
    if (startsWith(packed, BSDF2, at) && [5, 6, 7].every((i) => packed[at + i] <= BROTLI)) return true;
  }
  return false;
}

/**
 * How far a stream is unpacked past the bytes that are needed. bzip2 checks its data only at the end of each of its own
 * blocks, which have 900 kB, and in which five bytes can stand for a run of 259.
 */
const OVERRUN_BYTES = (900_000 / 5) * 259;

/** Gives at least the first `needed` bytes, if the block has that many. It throws a plain Error where the stream is damaged. */
export function unpack(codec: number, packed: Uint8Array, needed: number, likely: number): Uint8Array {
  if (codec === STORED) return packed;
  if (codec === BROTLI) return unbrotli(packed, needed + OVERRUN_BYTES);
  // Almost every block ends with the last byte that is needed, so the first try has no more room than that.
  return bunzip2(packed, needed + OVERRUN_BYTES, Math.min(needed, likely));
}
