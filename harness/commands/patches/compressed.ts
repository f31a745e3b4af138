/** Warns when the inputs of a single patch are compressed, using the same test as `run`. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { wrapperOf } from "../../../algorithms/formats/foreign.js";
import type { Side } from "../../../corpus/input.js";
import { traitsOf } from "../../../corpus/traits.js";
import { makeScratch } from "../../../files/scratch.js";
import { writeFileWhole } from "../../../files/write.js";
import { compressedInputsWarning } from "../../../reports/text/input-warnings.js";
import type { Input } from "./inputs.js";

export const UNPACK_FIRST = "Unpack the inputs first, and patch what they hold.";
export const ADD_UNPACK = "Give --unpack to encode and decode, to patch what the inputs hold.";

/** Makes a `Side` with only what `traitsOf` needs. The hash is left empty, to avoid reading the input again. */
const sideOf = (path: string, folder: boolean): Side => ({ path, folder, version: "", bytes: 0, sha256: "" });

function formatsAt(path: string, folder: boolean): string[] {
  const side = sideOf(path, folder);
  return traitsOf({ name: path, kind: "", old: side, new: side }).compressed ?? [];
}

/** `traitsOf` reads from disk, so a stream that starts like a compressed file is first saved to a scratch file. */
function formatsOf(input: Input): string[] {
  if (input.path) return formatsAt(input.path, input.folder);
  const bytes = input.bytes();
  if (!wrapperOf(bytes)) return [];
  const scratch = makeScratch();
  try {
    writeFileWhole(join(scratch, "stream"), bytes);
    return formatsAt(join(scratch, "stream"), false);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function compressionWarnings(advice: string, ...inputs: Input[]): string[] {
  const compressed = [...new Set(inputs.flatMap(formatsOf))].sort();
  return compressed.length > 0 ? [compressedInputsWarning("this patch", compressed, advice)] : [];
}
