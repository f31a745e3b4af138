/** Wraps the functions of a C or Python contender as an `Algorithm`. */
import { parse } from "node:path";
import type { About, Algorithm, Awaitable } from "../../algorithms/algorithm.js";
import type { Params } from "../../algorithms/params.js";

/** What `delta_about` or `ABOUT` may hold. */
export interface Declared extends Partial<Omit<About, "validate">> {
  compresses?: boolean;
  format?: string;
}

export type FunctionName = "encode" | "decode" | "signature";

export interface HostedContender<Output extends Awaitable<Uint8Array> = Awaitable<Uint8Array>> {
  declared: Declared;
  /** It has a signature function. */
  signs: boolean;
  call(name: FunctionName, inputs: Uint8Array[], params: Params): Output;
}

export function parseDeclared(json: string, from: string): Declared {
  let declared: Declared | null;
  try {
    declared = JSON.parse(json);
  } catch (error) {
    throw new Error(`${from} is not JSON: ${(error as Error).message}`);
  }
  if (declared?.constructor !== Object) throw new Error(`${from} must hold fields such as name and params`);
  for (const [field, type] of [
    ["compresses", "boolean"],
    ["format", "string"],
  ] as const) {
    if (field in declared && typeof declared[field] !== type) throw new Error(`${from}: ${field} must be a ${type}`);
  }
  return declared;
}

export function hostedAlgorithm(path: string, { declared, signs, call }: HostedContender): Algorithm {
  const { name = parse(path).name, description, version, params, maxInputBytes, baseline } = declared;
  return {
    name,
    description,
    version,
    params,
    maxInputBytes,
    baseline,
    formatOf: () => declared.format,
    compresses: () => declared.compresses === true,
    encode: (old, next, given) => call("encode", [old, next], given),
    decode: (old, patch, given) => call("decode", [old, patch], given),
    signature: signs ? (old, given) => call("signature", [old], given) : undefined,
  };
}
