/** Dictionary-compressed Brotli (RFC 9842). */
import { type BrotliOptions, brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { LimitError } from "../errors.js";
import type { Reader } from "../formats/reader.js";
import type { Encoding } from "./transport.js";

/** Node 20's types know neither option. */
type Options = BrotliOptions & { dictionary?: Uint8Array; info?: boolean };
type WithInfo = { buffer: Buffer; engine: { bytesWritten: number } };

const MAX_WINDOW_LOG = 24;
/** Below this, Brotli takes other match finders, which are weaker. */
const MIN_WINDOW_LOG = 18;
/** Brotli's encoder writes no longer distance. Old lies behind the window, so both must fit. */
const MAX_DISTANCE = 2 ** 26 - 4;

function compress(old: Uint8Array, next: Uint8Array, level: number): Uint8Array[] {
  const reach = MAX_DISTANCE - Math.min(next.length, 2 ** MAX_WINDOW_LOG);
  if (old.length > reach)
    throw new LimitError(`dcb reaches only ${reach} bytes of old, and this one has ${old.length}; dcz reaches further`);
  const spanning = Math.ceil(Math.log2(next.length + 16));
  const options: Options = {
    dictionary: old.length > 0 ? old : undefined,
    params: {
      [constants.BROTLI_PARAM_QUALITY]: level,
      [constants.BROTLI_PARAM_LGWIN]: Math.max(MIN_WINDOW_LOG, Math.min(MAX_WINDOW_LOG, spanning)),
      [constants.BROTLI_PARAM_SIZE_HINT]: next.length,
    },
  };
  return [brotliCompressSync(next, options)];
}

function decompress(old: Uint8Array, input: Reader, maxOutputLength: number): Uint8Array {
  const options: Options = { dictionary: old.length > 0 ? old : undefined, maxOutputLength, info: true };
  const body = input.bytes.array.subarray(input.at);
  const { buffer, engine } = brotliDecompressSync(body, options) as unknown as WithInfo;
  input.skip(engine.bytesWritten);
  if (input.remaining > 0) input.fail("there are bytes after the end of the stream");
  return buffer;
}

export const DCB: Encoding = {
  name: "dcb",
  description: "Brotli with old as its dictionary, as browsers take it (RFC 9842)",
  compressor: "Brotli",
  magic: [0xff, 0x44, 0x43, 0x42],
  level: { default: 11, min: 5, max: 11, description: "compression level; below 5 Brotli ignores a dictionary" },
  compress,
  decompress,
};
