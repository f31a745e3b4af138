/** Compressors of the new file alone. A delta algorithm that does not beat these has gained nothing from old. */
import { constants as bufferLimits } from "node:buffer";
import { brotliCompressSync, brotliDecompressSync, constants, gunzipSync, gzipSync } from "node:zlib";
import { type BuiltIn, checkInputSize, DEFAULT_MAX_OUTPUT_BYTES, MAX_INPUT_BYTES } from "./algorithm.js";
import { PatchError } from "./errors.js";
import { overLimit } from "./formats/output.js";
import { type ParamSpec, resolveParams } from "./params.js";

/** Sets Brotli's window to span `length` bytes, up to the format's 16 MiB. */
export function brotliOptions(length: number, quality: number): { params: Record<number, number> } {
  return {
    params: {
      [constants.BROTLI_PARAM_QUALITY]: quality,
      [constants.BROTLI_PARAM_LGWIN]: Math.max(10, Math.min(24, Math.ceil(Math.log2(length + 16)))),
      [constants.BROTLI_PARAM_SIZE_HINT]: Math.min(length, 2 ** 30),
    },
  };
}

export function brotliCompress(bytes: Uint8Array, quality: number): Uint8Array {
  return brotliCompressSync(bytes, brotliOptions(bytes.length, quality));
}

function baseline(
  name: string,
  level: ParamSpec,
  compress: (bytes: Uint8Array, level: number) => Uint8Array,
  decompress: (bytes: Uint8Array, options: { maxOutputLength: number }) => Uint8Array,
): BuiltIn<Uint8Array> {
  const algorithm: BuiltIn<Uint8Array> = {
    name,
    description: `${name} of the new file alone, as a baseline`,
    params: { level: { ...level, description: "compression level" } },
    baseline: true,
    maxInputBytes: MAX_INPUT_BYTES,
    compresses: () => true,
    encode(_old, next, params) {
      checkInputSize(algorithm, next.length);
      return compress(next, Number(resolveParams(algorithm, params).level));
    },
    decode(_old, patch, _params, options) {
      const limit = options?.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES;
      try {
        const plain = decompress(patch, { maxOutputLength: Math.max(1, Math.min(limit, bufferLimits.MAX_LENGTH)) });
        return new Uint8Array(plain.buffer, plain.byteOffset, plain.length);
      } catch (error) {
        // zlib does not say where it stopped.
        const { code, message } = error as NodeJS.ErrnoException;
        throw new PatchError(name, 0, code === "ERR_BUFFER_TOO_LARGE" ? overLimit(limit) : message);
      }
    },
  };
  return algorithm;
}

export const gzip = baseline(
  "gzip",
  { default: 9, min: 0, max: 9 },
  (bytes, level) => gzipSync(bytes, { level }),
  gunzipSync,
);
export const brotli = baseline("brotli", { default: 11, min: 0, max: 11 }, brotliCompress, brotliDecompressSync);
