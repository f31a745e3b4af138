/**
 * `--compressor` for a single patch. The file is what `run` counts as `sent_bytes`, so it has no room for a mark that
 * says whether it was compressed. It counts as compressed if it is a whole stream that expands.
 */
import { DEFAULT_MAX_OUTPUT_BYTES } from "../../../algorithms/algorithm.js";
import { PatchError } from "../../../algorithms/errors.js";
import { overLimit } from "../../../algorithms/formats/output.js";
import { maxPatchBytes } from "../../../algorithms/gzipped.js";
import { type Compressor, compress, decompress } from "../../worker/compressor.js";

export function compressIfSmaller(patch: Uint8Array, compressor: Compressor): Uint8Array {
  const compressed = compress(patch, compressor);
  return compressed.length < patch.length ? compressed : patch;
}

/** Returns the patch inside `sent`, or undefined if `compressIfSmaller` cannot have compressed it. */
export function expand(
  sent: Uint8Array,
  compressor: Compressor,
  limit = DEFAULT_MAX_OUTPUT_BYTES,
): Uint8Array | undefined {
  try {
    const patch = decompress(sent, compressor, maxPatchBytes(limit));
    return patch.length > sent.length ? new Uint8Array(patch.buffer, patch.byteOffset, patch.length) : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") return undefined;
    throw new PatchError(compressor.name, 0, overLimit(limit));
  }
}

/**
 * Applies the expanded patch. Some contenders' own patches are compressed streams too, so if that fails, this tries the
 * file as it is. If both fail, it throws the first error.
 */
export async function applyEither<T>(
  expanded: Uint8Array | undefined,
  sent: Uint8Array,
  apply: (patch: Uint8Array) => Promise<T>,
): Promise<T> {
  if (!expanded) return apply(sent);
  return apply(expanded).catch((error) => apply(sent).catch(() => Promise.reject(error)));
}
