/** A patch does not record the flags that made it. When one fails to decode, this names those that may be missing. */

import { isTreePatch } from "../../../algorithms/trees/path-by-path.js";
import type { Contents } from "../../../corpus/input.js";
import { type Compressor, decompress } from "../../worker/compressor.js";
import type { Input } from "./inputs.js";
import { followsRun, isArchive, type Packing } from "./packing.js";
import { expand } from "./sent.js";

/** Limits the memory that looking inside a patch may take. */
const PROBE_BYTES = 2 ** 26;

function wrapperOf(sent: Uint8Array): { name?: Compressor["name"]; patch: Uint8Array } {
  for (const name of ["gzip", "brotli"] as const) {
    try {
      const patch = expand(sent, { name }, PROBE_BYTES);
      if (patch) return { name, patch };
    } catch {
      return { name, patch: sent };
    }
  }
  return { patch: sent };
}

function isSoundGzip(bytes: Contents): boolean {
  try {
    return bytes instanceof Uint8Array && Boolean(decompress(bytes, { name: "gzip" }, 4 * PROBE_BYTES));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
  }
}

/**
 * Whether a gzip file was patched into something else. A format with no checksum, such as bsdiff's, does that without
 * complaint if the patch was made with `--unpack`.
 */
export function breaksGzip(old: Input, output: Contents, packing: Packing): boolean {
  return followsRun(packing) && !packing.unpack && isArchive(old) && isSoundGzip(old.bytes()) && !isSoundGzip(output);
}

/** Returns sentences to add to the error. `old` is as it is after any `--unpack`. */
export function flagHints(old: Input, sent: Uint8Array, packing: Packing, compressor: Compressor): string[] {
  const { name, patch } = wrapperOf(sent);
  const isPacked = !packing.unpack && isArchive(old);
  const missing = [
    ...(isPacked ? ["--unpack"] : []),
    ...((old.folder || isPacked) && !packing.asTar && !isTreePatch(patch) ? ["--as-tar"] : []),
    ...(name && name !== compressor.name ? [`--compressor ${name}`] : []),
  ];
  return [
    ...(missing.length > 0 ? [`Decode needs the flags that encode was given. Try adding ${missing.join(" ")}.`] : []),
    ...(packing.asTar && isTreePatch(patch) ? ["This patch was made without --as-tar."] : []),
  ];
}
