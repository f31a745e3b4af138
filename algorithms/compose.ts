import { type BuiltIn, checkInputSize, MAX_INPUT_BYTES } from "./algorithm.js";
import type { EditScript } from "./edit-script.js";
import type { Format, WriteOptions } from "./formats/format.js";
import { FORMATS, findFormat } from "./formats/index.js";
import { lower } from "./formats/lower.js";
import { lowerDiffs } from "./formats/lower-diffs.js";
import { applyPatch } from "./formats/output.js";
import type { Matcher } from "./matchers/matcher.js";
import { type Params, resolveParams } from "./params.js";

/** Writes an edit script in a format, lowering whatever the format cannot express. */
export function writePatch(
  format: Format,
  script: EditScript,
  old: Uint8Array,
  next: Uint8Array,
  options: WriteOptions = {},
): Uint8Array {
  if (script.covered !== next.length) {
    throw new RangeError(`the edit script covers ${script.covered} bytes, but new has ${next.length}`);
  }
  const window = format.window && (options.window ?? format.window);
  const edits = format.expresses.diff ? script : lowerDiffs(script, format.costs, old, next);
  return format.write(lower(edits, { ...format.expresses, window }), old, next, options);
}

/** Joins a matcher to every format, chosen by a `format` parameter. */
export function compose<P>(matcher: Matcher<P, EditScript>): BuiltIn<Uint8Array>;
export function compose<P>(matcher: Matcher<P, Promise<EditScript>>): BuiltIn<Promise<Uint8Array>>;
export function compose<P>(matcher: Matcher<P>): BuiltIn;
export function compose<P>(matcher: Matcher<P>): BuiltIn {
  const formatParam = {
    default: matcher.format ?? "vcdiff",
    values: FORMATS.map(({ name }) => name),
    description: "how the edits are written",
  };
  const formatIn = (params?: Params): Format => findFormat(String(params?.format ?? formatParam.default));
  const algorithm: BuiltIn = {
    name: matcher.name,
    description: matcher.description,
    version: matcher.version,
    wasm: matcher.wasm,
    params: { ...matcher.params, format: formatParam },
    maxInputBytes: Math.min(matcher.maxInputBytes ?? Infinity, MAX_INPUT_BYTES),
    validate: matcher.validate && ((params) => matcher.validate?.(params as P)),
    formatOf: (params) => formatIn(params).name,
    compresses: (params) => formatIn(params).compresses === true,
    encode(old, next, given) {
      checkInputSize(algorithm, Math.max(old.length, next.length));
      const params = resolveParams(algorithm, given) as P;
      const format = formatIn(given);
      const write = (script: EditScript): Uint8Array =>
        writePatch(format, script, old, next, matcher.writeOptions?.(params));
      const script = matcher.match(old, next, params, format);
      return script instanceof Promise ? script.then(write) : write(script);
    },
    decode: (old, patch, params, options) => applyPatch(formatIn(params), old, patch, options),
  };
  return algorithm;
}
