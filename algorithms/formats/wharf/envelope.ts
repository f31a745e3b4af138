/** What .pwr and .pws files share: a magic, one plain header message, and one stream of messages that may be compressed. */
import { brotliCompressSync, brotliDecompressSync, constants, gunzipSync } from "node:zlib";
import { overLimit } from "../output.js";
import { Reader } from "../reader.js";
import { delimited, Message, writeMessage } from "./message.js";

export const WHARF_BLOCK = 65536;

/** wharf's block size is fixed, and so has no field. Any other size goes in a field that only deltabench knows. */
const HEADER = { compression: 1, blockSize: 1000 };
const COMPRESSION = { algorithm: 1, quality: 2 };
const [NONE, BROTLI, GZIP] = [0, 1, 2];
/** butler's default. */
const BROTLI_QUALITY = 1;

export type WharfOptions = { blockSize: number; compression: "none" | "brotli" };

export function seal(magic: Uint8Array, messages: Uint8Array[], { blockSize, compression }: WharfOptions): Uint8Array {
  const brotli = compression === "brotli";
  const settings = writeMessage(
    brotli
      ? [
          [COMPRESSION.algorithm, BROTLI],
          [COMPRESSION.quality, BROTLI_QUALITY],
        ]
      : [],
  );
  const header = writeMessage([
    [HEADER.compression, settings],
    [HEADER.blockSize, blockSize === WHARF_BLOCK ? 0 : blockSize],
  ]);
  const plain = messages.flatMap(delimited);
  const params = { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY };
  const body = brotli ? [brotliCompressSync(Buffer.concat(plain), { params })] : plain;
  return Buffer.concat([magic, ...delimited(header), ...body]);
}

export interface Opened {
  body: Reader;
  blockSize: number;
  /** The size of the stream, if it is compressed. */
  compressed?: number;
}

/** Reads the header, and hands the stream to `read`. */
export function unseal<T>(input: Reader, magic: Uint8Array, limit: number, read: (opened: Opened) => T): T {
  input.magic(magic);
  const header: Message = Message.read(input);
  const [settings] = header.messages(HEADER.compression);
  if (!settings) header.fail("the header has no compression settings");
  const blockSize = header.number(HEADER.blockSize) || WHARF_BLOCK;
  if (blockSize >= 2 ** 31) header.fail(`a block size of ${blockSize} is impossible`);
  const algorithm = settings.number(COMPRESSION.algorithm);
  if (algorithm === NONE) return read({ body: input, blockSize });
  if (algorithm !== BROTLI && algorithm !== GZIP) header.fail(`compression algorithm ${algorithm} is not supported`);

  const start = input.at;
  let plain: Uint8Array;
  try {
    // The stream is the literals plus their framing, so it may be somewhat longer than the output.
    const maxOutputLength = Math.min(limit + 2 ** 26, 2 ** 32 - 1);
    plain = (algorithm === BROTLI ? brotliDecompressSync : gunzipSync)(input.take(input.remaining), {
      maxOutputLength,
    });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    input.fail(
      code === "ERR_BUFFER_TOO_LARGE" ? overLimit(limit) : `the stream does not decompress: ${message}`,
      start,
    );
  }
  const opened = { body: Reader.of(input.format, plain), blockSize, compressed: input.end - start };
  return input.nested(start, "the decompressed stream", () => read(opened));
}
