/** A contender is anything that can be measured: a built-in algorithm, a user's code or an outside program. */
import type { About } from "../../algorithms/algorithm.js";
import type { Params } from "../../algorithms/params.js";
import type { BaseIsolation } from "./base-isolation.js";

/** Where a contender's code is. It is plain data, so that it can be sent to a worker. A runtime may add fields. */
export interface Source {
  /** The name of the runtime that runs it. */
  runtime: string;
  /** The contender's name, if it comes with deltabench. Otherwise it is the user's code. */
  shipped?: string;
  /** The user's file. */
  path?: string;
  /** Present on the base of `compare --base-ref`. */
  isolation?: BaseIsolation;
}

export const NOT_A_CONTENDER =
  "its default export must have a name, and either encode and decode functions or a match function";

/** What the harness knows about a contender. It never runs a user's code in its own process to find this out. */
export interface Contender extends Omit<About, "validate"> {
  /** How the user named it: a spec without its parameters. */
  typed: string;
  source: Source;
  /** It has a `validate` function, which must be called in a worker. */
  validates?: boolean;
  /** A hash of its code, by which a resumed or merged run notices a change. */
  code?: string;
  /** The compiler with its flags, or the interpreter. */
  toolchain?: string;
  /** Why it cannot run on this machine. */
  unavailable?: string;
}

/** An algorithm with every parameter set. The examples are for `-a ./mine.ts:block=8`. */
export interface Config {
  contender: Contender;
  params: Params;
  /** A spec with all the parameters: `./mine.ts:block=8:format=vcdiff`. */
  config: string;
  /** A spec with just the parameters that the user gave: `./mine.ts:block=8`. */
  spec: string;
  /** The same under the contender's own name, for tables and charts: `greedy:block=8`. */
  label: string;
}
