/** Tells a patch that was gzipped from the `gzip` baseline's patch, which is the new file, gzipped. */
import { constants, gunzipSync } from "node:zlib";
import { DEFAULT_MAX_OUTPUT_BYTES, MiB } from "./algorithm.js";
import { startsWith } from "./bytes.js";
import { PatchError } from "./errors.js";
import { foreignPatchOf } from "./formats/foreign.js";
import { overLimit } from "./formats/output.js";
import { Reader } from "./formats/reader.js";
import { inspectPatch } from "./inspect.js";
import { isGuess, recogniseFormat } from "./recognise.js";
import { isTreePatch } from "./trees/path-by-path.js";

const MAGIC = [0x1f, 0x8b, 8];
/** Deflate gives at most about a thousand bytes for one, so this much is safe to unpack. */
const PEEK_BYTES = 2 ** 14;
const MAX_LAYERS = 4;

/** The start of what is inside, or undefined if this is not gzip data. */
function peek(bytes: Uint8Array): Uint8Array | undefined {
  let inner: Uint8Array | undefined;
  try {
    for (let layer = 0; layer < MAX_LAYERS && startsWith(inner ?? bytes, MAGIC); layer++)
      inner = gunzipSync((inner ?? bytes).subarray(0, PEEK_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    // A pack delta can start as gzip does. Real damage is reported by whatever reads the whole.
  }
  return inner;
}

export const isGzipped = (bytes: Uint8Array): boolean => peek(bytes) !== undefined;

/** The baseline writes neither a name nor a time. The gzip program writes both, unless it is told not to. */
export const hasGzipLabel = (bytes: Uint8Array): boolean => bytes.subarray(3, 8).some((byte) => byte !== 0);

/** `limit` is that of the patch's output. A patch in text, or with a reverse half, may be a few times as long. */
export const maxPatchBytes = (limit: number): number =>
  Math.min(Math.floor(limit + Math.min(2 * limit, 256 * MiB)) + MiB, 2 ** 32 - 1);

export function gunzipPatch(bytes: Uint8Array, limit = DEFAULT_MAX_OUTPUT_BYTES): Uint8Array {
  const maxOutputLength = maxPatchBytes(limit);
  let inner = bytes;
  try {
    for (let layer = 0; layer < MAX_LAYERS && isGzipped(inner); layer++) inner = gunzipSync(inner, { maxOutputLength });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new PatchError("gzip", 0, code === "ERR_BUFFER_TOO_LARGE" ? overLimit(limit) : message);
  }
  return new Uint8Array(inner.buffer, inner.byteOffset, inner.length);
}

function holds(check: () => unknown): boolean {
  try {
    return Boolean(check());
  } catch (error) {
    if (error instanceof PatchError) return false;
    throw error;
  }
}

/**
 * Names the kind of patch that some data is, if it is one. `start` is its first bytes. Fossil, git and detools have no
 * magic that ordinary files lack, so `whole` is read through for them.
 */
function kindOf(start: Uint8Array, whole: () => Uint8Array, oldLength?: number, limit?: number): string | undefined {
  if (isTreePatch(start)) return "folder";
  const fitsOld = (): boolean => Reader.of("git", start).varintLE() === oldLength;
  const kind = foreignPatchOf(start) ?? recogniseFormat(start) ?? (holds(fitsOld) ? "git" : undefined);
  if (!kind || kind === "gzip") return undefined;
  if (kind !== "fossil" && kind !== "git" && !isGuess(kind)) return kind;
  return holds(() => inspectPatch(whole(), kind, undefined, { maxOutputBytes: limit })) ? kind : undefined;
}

export const patchKind = (bytes: Uint8Array): string | undefined => kindOf(bytes, () => bytes);

export function gzippedPatchKind(bytes: Uint8Array, oldLength?: number, limit?: number): string | undefined {
  const start = peek(bytes);
  return start && kindOf(start, () => gunzipPatch(bytes, limit), oldLength, limit);
}
