import { distance } from "fastest-levenshtein";
import { ParamError } from "./errors.js";

export type ParamValue = number | string | boolean;
export type Params = Record<string, ParamValue>;

export interface ParamSpec {
  default: ParamValue;
  min?: number;
  max?: number;
  values?: readonly ParamValue[];
  /** Numbers must be whole. Implied when the default and the bounds are whole, unless set to false. */
  integer?: boolean;
  description?: string;
  /** The one format that takes it. It is left out unless given, so that other formats' configs do not carry it. */
  format?: string;
}
export type ParamSpecs = Record<string, ParamSpec>;

/** Whatever has parameters: an algorithm, or a kind of corpus. */
export interface Configurable<P = Params> {
  name: string;
  params?: ParamSpecs;
  /** Returns the reason why these values do not go together, if they do not. A sweep skips them. */
  validate?(params: P): string | undefined;
}

/** The tail of a message about an unknown name: the likely meaning, or else the choices. */
export function suggest(typed: string, names: readonly string[]): string {
  const gap = (name: string): number => distance(typed.toLowerCase(), name.toLowerCase());
  const [nearest] = names.toSorted((a, b) => gap(a) - gap(b));
  if (nearest === undefined) return "There are none.";
  if (gap(nearest) <= Math.max(2, typed.length / 3)) return `Did you mean "${nearest}"?`;
  return `Choose from: ${names.slice(0, 30).join(", ")}${names.length > 30 ? ", ..." : ""}.`;
}

function isWhole(spec: ParamSpec): boolean {
  return spec.integer ?? [spec.default, spec.min ?? 0, spec.max ?? 0].every(Number.isInteger);
}

/** The values that a parameter takes, in words. */
export function describeRange(spec: ParamSpec): string {
  if (spec.values) return `one of ${spec.values.join(", ")}`;
  if (typeof spec.default === "boolean") return "true or false";
  if (typeof spec.default === "string") return "text";
  const noun = isWhole(spec) ? "a whole number" : "a number";
  if (spec.min === undefined) return spec.max === undefined ? noun : `${noun} of at most ${spec.max}`;
  return spec.max === undefined ? `${noun} of at least ${spec.min}` : `${noun} in ${spec.min}..${spec.max}`;
}

function allows(spec: ParamSpec, value: ParamValue): boolean {
  if (spec.values) return spec.values.includes(value);
  if (typeof value !== typeof spec.default) return false;
  if (typeof value !== "number") return true;
  if (!Number.isFinite(value) || (isWhole(spec) && !Number.isInteger(value))) return false;
  return value >= (spec.min ?? -Infinity) && value <= (spec.max ?? Infinity);
}

export function findParam({ name, params = {} }: Configurable, key: string): ParamSpec {
  if (Object.hasOwn(params, key)) return params[key];
  throw new ParamError(`${name} has no parameter "${key}". ${suggest(key, Object.keys(params))}`);
}

export function checkParam(about: Configurable, key: string, value: ParamValue): void {
  const spec = findParam(about, key);
  if (!allows(spec, value)) {
    throw new ParamError(`${about.name}: ${key} must be ${describeRange(spec)}, not ${JSON.stringify(value)}`);
  }
}

/** Checks each given value, and fills in the defaults. */
export function fillParams(about: Configurable, given: Params = {}): Params {
  const params: Params = {};
  for (const key in about.params) if (!about.params[key].format) params[key] = about.params[key].default;
  for (const key in given) {
    checkParam(about, key, given[key]);
    params[key] = given[key];
  }
  return params;
}

/** As `fillParams`, and also refuses a combination that the algorithm rejects. */
export function resolveParams(about: Configurable, given?: Params): Params {
  const params = fillParams(about, given);
  const reason = about.validate?.(params);
  if (reason) throw new ParamError(`${about.name}: ${reason}`);
  return params;
}
