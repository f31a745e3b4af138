/** Builds patches in bsdiff's layouts from their blocks, without the writer under test. */
import { bytes, concat } from "./data.js";

export function numbers(...values) {
  const out = Buffer.alloc(8 * values.length);
  for (const [i, value] of values.entries())
    out.writeBigUInt64LE(BigInt(Math.abs(value)) + (value < 0 ? 2n ** 63n : 0n), 8 * i);
  return out;
}

export const bsdf2 = (length, blocks, codecs = [0, 0, 0]) =>
  concat(bytes("BSDF2"), Uint8Array.from(codecs), numbers(blocks[0].length, blocks[1].length, length), ...blocks);

export const bsdiff43 = (length, body) => concat(bytes("ENDSLEY/BSDIFF43"), numbers(length), body);

export const bsdiff40 = (length, blocks) =>
  concat(bytes("BSDIFF40"), numbers(blocks[0].length, blocks[1].length, length), ...blocks);
