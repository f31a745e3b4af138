/** What RFC 9842's two encodings share: a magic number, the SHA-256 of old, and new compressed with old as dictionary. */
import { constants as bufferLimits } from "node:buffer";
import { createHash } from "node:crypto";
import { type BuiltIn, checkInputSize, DEFAULT_MAX_OUTPUT_BYTES, MAX_INPUT_BYTES } from "../algorithm.js";
import { startsWith } from "../bytes.js";
import { LimitError, PatchError } from "../errors.js";
import { overLimit } from "../formats/output.js";
import { Reader } from "../formats/reader.js";
import { type ParamSpec, resolveParams } from "../params.js";

export const HASH_BYTES = 32;

export interface Encoding {
  name: string;
  description: string;
  compressor: string;
  magic: number[];
  level: ParamSpec & { min: number };
  compress(old: Uint8Array, next: Uint8Array, level: number): Uint8Array[];
  /** Reads the rest of the input. `maxOutputLength` is at least 1, as zlib requires. */
  decompress(old: Uint8Array, input: Reader, maxOutputLength: number): Uint8Array;
}

const sha256 = (bytes: Uint8Array): Buffer => createHash("sha256").update(bytes).digest();
const plainArray = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);

/** Some Nodes ignore the option without an error, and then even the round trip passes. Only the size tells. */
function takesDictionary(encoding: Encoding): boolean {
  const noise = Buffer.concat(Array.from({ length: 8 }, (_, i) => sha256(Uint8Array.of(i))));
  try {
    const body = Buffer.concat(encoding.compress(noise, noise, encoding.level.min));
    return (
      body.length < noise.length / 2 &&
      noise.equals(encoding.decompress(noise, Reader.of(encoding.name, body), noise.length))
    );
  } catch {
    return false;
  }
}

function unpack(encoding: Encoding, old: Uint8Array, input: Reader, limit: number): Uint8Array {
  const start = input.at;
  let next: Uint8Array;
  try {
    next = encoding.decompress(old, input, Math.max(1, Math.min(Math.floor(limit), bufferLimits.MAX_LENGTH)));
  } catch (error) {
    if (error instanceof PatchError) throw error;
    // zlib does not say where it stopped.
    const { code, message } = error as NodeJS.ErrnoException;
    return input.fail(code === "ERR_BUFFER_TOO_LARGE" ? overLimit(limit) : message, start);
  }
  if (next.length > limit) input.fail(overLimit(limit), start);
  return plainArray(next);
}

export function dictionaryAlgorithm(encoding: Encoding): BuiltIn<Uint8Array> {
  const { name, description, compressor, magic, level } = encoding;
  let works: boolean | undefined;
  const unavailable = (): string | undefined => {
    works ??= takesDictionary(encoding);
    if (works) return undefined;
    return `${name} needs ${compressor} with a dictionary, which Node ${process.versions.node} lacks; use Node 24.21 or later`;
  };
  const checkAvailable = (): void => {
    const reason = unavailable();
    if (reason) throw new LimitError(reason);
  };
  const algorithm: BuiltIn<Uint8Array> = {
    name,
    description,
    params: { level },
    maxInputBytes: MAX_INPUT_BYTES,
    compresses: () => true,
    unavailable,
    encode(old, next, params) {
      const chosen = Number(resolveParams(algorithm, params).level);
      checkAvailable();
      checkInputSize(algorithm, Math.max(old.length, next.length));
      return plainArray(Buffer.concat([Uint8Array.from(magic), sha256(old), ...encoding.compress(old, next, chosen)]));
    },
    decode(old, patch, _params, options) {
      const input = Reader.of(name, patch);
      input.magic(magic);
      if (!startsWith(input.take(HASH_BYTES), sha256(old)))
        input.fail("the patch is for an old file with another SHA-256: is it the right file?", magic.length);
      checkAvailable();
      return unpack(encoding, old, input, options?.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES);
    },
  };
  return algorithm;
}
