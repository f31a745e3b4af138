import type { BuiltIn } from "./algorithm.js";
import { brotli, gzip } from "./baselines.js";
import { fossil } from "./built-ins.js";
import { startsWith } from "./bytes.js";
import { dcb, dcz, encodingOf } from "./dictionaries/index.js";
import { ParamError } from "./errors.js";
import { DETOOLS_FORMATS } from "./formats/detools/index.js";
import { FORMATS } from "./formats/index.js";
import { PATCH_MAGIC } from "./formats/wharf/patch.js";
import { isWholePatch } from "./inspect.js";
import { isMixPatch } from "./mix/header.js";
import { mix } from "./mix/index.js";
import { type Params, suggest } from "./params.js";
import { isRelinkPatch } from "./relink/header.js";
import { relink } from "./relink/index.js";
import { isTreePatch, readTreePatch } from "./trees/path-by-path.js";
import { wharf } from "./wharf.js";

const WHOLE_ALGORITHMS = [wharf, dcb, dcz, mix, relink, gzip, brotli];
const GZIP_MAGIC = [0x1f, 0x8b];

/** Every format that can be decoded by name. */
export const DECODABLE = [...FORMATS, ...WHOLE_ALGORITHMS].map(({ name }) => name);

/** Whether other files can start as this format does, so that only reading a patch through confirms it. */
export const isGuess = (format: string): boolean => DETOOLS_FORMATS.some(({ name }) => name === format);

/** Names a patch's format from its first bytes. git's pack deltas and Brotli have no telling start. */
export function recogniseFormat(patch: Uint8Array): string | undefined {
  if (isTreePatch(patch)) return readTreePatch(patch).format?.name;
  if (startsWith(patch, PATCH_MAGIC)) return wharf.name;
  if (isMixPatch(patch)) return mix.name;
  if (isRelinkPatch(patch)) return relink.name;
  if (startsWith(patch, GZIP_MAGIC)) return gzip.name;
  const name = (encodingOf(patch) ?? FORMATS.find((format) => format.recognises?.(patch)))?.name;
  // A pack delta for an old file of a few bytes can start as detools' patches do.
  return name && isGuess(name) && isWholePatch(patch, "git") ? undefined : name;
}

/** An algorithm and parameters whose `decode` reads a format. */
export function decoderFor(format: string): { algorithm: BuiltIn; params: Params } {
  if (!DECODABLE.includes(format)) throw new ParamError(`unknown format "${format}". ${suggest(format, DECODABLE)}`);
  const whole = WHOLE_ALGORITHMS.find(({ name }) => name === format);
  // Decoding does not involve the matcher, so any will do.
  return whole ? { algorithm: whole, params: {} } : { algorithm: fossil, params: { format } };
}
