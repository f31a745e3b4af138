/** Warns when the inputs of a single patch are compressed, using the same test as `run`. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { wrapperOf } from "../../../algorithms/formats/foreign.js";
import type { Side } from "../../../corpus/input.js";
import { traitsOf } from "../../../corpus/traits.js";
import { makeScratch } from "../../../files/scratch.js";
import { writeFileWhole } from "../../../files/write.js";
import { inputWarnings } from "../../../reports/text/input-warnings.js";
import type { Input } from "./inputs.js";

const ADVICE = "Unpack the inputs first, and patch what they hold.";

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

/** These commands have no --unpack, so the sentences from the first that names it give way to other advice. */
function withOwnAdvice(warning: string): string {
  const sentences = warning.split(/(?<=\.) /);
  const first = sentences.findIndex((sentence) => sentence.includes("--unpack"));
  return [...sentences.slice(0, first < 0 ? undefined : first), ADVICE].join(" ");
}

export function compressionWarnings(...inputs: Input[]): string[] {
  const compressed = [...new Set(inputs.flatMap(formatsOf))].sort();
  if (compressed.length === 0) return [];
  const side = sideOf("", false);
  return inputWarnings([{ name: "this patch", kind: "", old: side, new: side, compressed }]).map(withOwnAdvice);
}
