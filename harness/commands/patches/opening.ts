/** Works out what a file that is given as a patch holds, and names the cause where it cannot be used. */
import { PatchError } from "../../../algorithms/errors.js";
import { foreignPatchOf, wrapperOf } from "../../../algorithms/formats/foreign.js";
import { gunzipPatch, gzippedPatchKind, hasGzipLabel, isGzipped, patchKind } from "../../../algorithms/gzipped.js";
import { inspectPatch } from "../../../algorithms/inspect.js";
import { DECODABLE, isGuess, recogniseFormat } from "../../../algorithms/recognise.js";
import { isTreePatch } from "../../../algorithms/trees/path-by-path.js";

/** A contender gave a wrong result or threw, or a patch is in no known format. The command line exits 1. */
export class Finding extends Error {
  override readonly name = "Finding";
}

interface OpenOptions {
  format?: string;
  maxOutputBytes?: number;
  /** The old file, if the patch is to be applied to one. */
  old?: Uint8Array;
}

/** Formats whose patches are themselves compressed files. */
const COMPRESSORS = ["gzip", "brotli"];

/** A zstd patch looks like any other zstd file, so the error for one adds this hint. */
const ZSTD_PATCH =
  " If zstd --patch-from made it, decode it with -a zstd, or with: zstd -d --long=31 --patch-from=OLD PATCH -o NEW";

function refuseWrapped(name: string, patch: Uint8Array): void {
  const wrapper = wrapperOf(patch);
  if (!wrapper || wrapper === "gzip") return;
  const other = wrapper === "zstd" ? ZSTD_PATCH : "";
  throw new Finding(`${name} is packed with ${wrapper}; unpack it first.${other}`);
}

/** Throws if the old file is itself a patch, which suggests that the arguments are in the wrong order. */
function refuseSwapped(name: string, old: Uint8Array | undefined, otherwise = ""): void {
  const kind = old && patchKind(old);
  if (kind)
    throw new Finding(
      `the old file is a ${kind} patch, and ${name} is no delta. The order is: old, patch, output.${otherwise}`,
    );
}

function refuseUnknown(name: string, patch: Uint8Array, old: Uint8Array | undefined): never {
  if (patch.length === 0) throw new Finding(`${name} is empty`);
  const program = foreignPatchOf(patch);
  if (program) throw new Finding(`${name} is a patch of ${program}, which only that program reads; decode it with -a`);
  if (isTreePatch(patch))
    throw new Finding(`${name} is a folder's patch that does not name its format; decode it with the -a that made it`);
  refuseSwapped(name, old);
  refuseWrapped(name, patch);
  throw new Finding(
    `${name} has no known magic at byte 0. If it is not damaged, name its format with --format (${DECODABLE.join(", ")}), or decode it with -a`,
  );
}

/** Reads a patch through, so that a file of another kind is not reported as a damaged patch of the guessed format. */
function confirmGuess(name: string, patch: Uint8Array, format: string, options: OpenOptions): void {
  try {
    inspectPatch(patch, format, undefined, options);
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    refuseSwapped(name, options.old);
    throw new Finding(
      `${name} starts as a ${format} patch does, but fails as one at byte ${error.offset}: ${error.reason}. If it is in another format, name that with --format, or decode it with -a`,
    );
  }
}

/** Prepares a patch whose format the user gave. Removes a gzip wrapper, and throws for any other wrapper. */
export function unwrapAs(format: string, name: string, patch: Uint8Array, limit?: number): Uint8Array {
  if (COMPRESSORS.includes(format)) return patch;
  // A git delta has no magic number, so its first bytes may look like a wrapper by chance.
  if (format !== "git" && !recogniseFormat(patch)) refuseWrapped(name, patch);
  return isGzipped(patch) ? gunzipPatch(patch, limit) : patch;
}

export function openPatch(
  name: string,
  bytes: Uint8Array,
  options: OpenOptions,
): { patch: Uint8Array; format: string } {
  const { format, old, maxOutputBytes } = options;
  if (format) return { patch: unwrapAs(format, name, bytes, maxOutputBytes), format };
  const outer = recogniseFormat(bytes) ?? refuseUnknown(name, bytes, old);
  if (isGuess(outer)) confirmGuess(name, bytes, outer, options);
  if (outer !== "gzip") return { patch: bytes, format: outer };

  const kind = gzippedPatchKind(bytes, old?.length, maxOutputBytes);
  const onlyUnpack = " To only unpack it, as the gzip baseline does, add --format gzip.";
  if (!kind) {
    refuseSwapped(name, old, onlyUnpack);
    return { patch: bytes, format: outer };
  }
  // This is ambiguous: it may be a gzipped patch, or the gzip baseline's output for a new file that is itself a patch.
  // Only the user knows which.
  if (old && !hasGzipLabel(bytes)) {
    const apply = DECODABLE.includes(kind) ? `add --format ${kind}` : "unpack it first";
    throw new Finding(`${name} is a gzipped ${kind} patch. To apply that patch, ${apply}.${onlyUnpack}`);
  }
  const patch = gunzipPatch(bytes, maxOutputBytes);
  if (kind === "git") return { patch, format: kind };
  return { patch, format: recogniseFormat(patch) ?? refuseUnknown(`what is gzipped in ${name}`, patch, undefined) };
}
