import { type BuiltIn, checkInputSize, MAX_INPUT_BYTES } from "./algorithm.js";
import type { EditScript } from "./edit-script.js";
import type { Format, WriteOptions } from "./formats/format.js";
import { FORMATS, findFormat } from "./formats/index.js";
import { lower } from "./formats/lower.js";
import { lowerDiffs } from "./formats/lower-diffs.js";
import { applyPatch } from "./formats/output.js";
import type { Matcher } from "./matchers/matcher.js";
import { fillParams, type ParamSpecs, type Params, resolveParams } from "./params.js";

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

/** The formats' own parameters, but for any whose name the matcher has taken. */
function formatSpecs(taken: ParamSpecs = {}): ParamSpecs {
  const entries = FORMATS.flatMap(({ name, params = {} }) =>
    Object.entries(params).map(([key, spec]) => [key, { ...spec, format: name }] as const),
  );
  return Object.fromEntries(entries.filter(([key]) => !(key in taken)));
}

/** Picks a format's own parameters from a config's. */
function paramsOf(format: Format, params: Params): Params {
  const given = Object.entries(params).filter(([key]) => format.params?.[key]);
  return fillParams(format, Object.fromEntries(given));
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
  const specs = formatSpecs(matcher.params);
  function validateFormat(params: Params): string | undefined {
    const format = formatIn(params);
    const stray = Object.keys(specs).find((key) => key in params && specs[key].format !== format.name);
    if (stray) return `${stray} needs format=${specs[stray].format}`;
    const taken = Object.keys(format.params ?? {}).find((key) => !(key in specs));
    if (taken) return `its parameter ${taken} has the name of one of ${format.name}'s; rename it to use that format`;
    return format.validate?.(paramsOf(format, params));
  }
  const algorithm: BuiltIn = {
    name: matcher.name,
    description: matcher.description,
    version: matcher.version,
    wasm: matcher.wasm,
    params: { ...matcher.params, format: formatParam, ...specs },
    maxInputBytes: Math.min(matcher.maxInputBytes ?? Infinity, MAX_INPUT_BYTES),
    validate: (params) => matcher.validate?.(params as P) || validateFormat(params),
    formatOf: (params) => formatIn(params).name,
    compresses: (params) => formatIn(params).compresses === true,
    encode(old, next, given) {
      checkInputSize(algorithm, Math.max(old.length, next.length));
      const params = resolveParams(algorithm, given) as P;
      const format = formatIn(given);
      const own = paramsOf(format, params as Params);
      format.checkLengths?.(old.length, next.length, own);
      const write = (script: EditScript): Uint8Array =>
        writePatch(format, script, old, next, { ...matcher.writeOptions?.(params), params: own });
      const script = matcher.match(old, next, params, format);
      return script instanceof Promise ? script.then(write) : write(script);
    },
    decode: (old, patch, params, options) => applyPatch(formatIn(params), old, patch, options),
  };
  return algorithm;
}
