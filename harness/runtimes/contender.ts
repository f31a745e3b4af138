import type { About } from "../../algorithms/algorithm.js";
import type { Params } from "../../algorithms/params.js";
import type { CommandDefinition } from "./command/definition.js";

/** A shared library, or a C file once it is compiled to `binary`. `shipped` names one that comes with the package. */
export type LibrarySource = { kind: "library"; path: string; binary?: string; shipped?: string };
export type PythonSource = { kind: "python"; path: string; interpreter?: string[] };

/** Where a contender's code is. It is plain data, so that it can be sent to a worker. */
export type Source =
  | { kind: "built-in"; name: string }
  | { kind: "module"; path: string }
  | LibrarySource
  | PythonSource
  | { kind: "tool"; name: string }
  | { kind: "command"; definition: CommandDefinition; folder: string };

export const NOT_A_CONTENDER =
  "its default export must have a name, and either encode and decode functions or a match function";

/** What the harness knows of a contender without running its code in its own process. */
export interface Contender extends Omit<About, "validate"> {
  /** How the user named it: the start of a spec. */
  typed: string;
  source: Source;
  /** A module has a `validate`, which takes a worker to call. */
  validates?: boolean;
  /** A hash of its code. */
  code?: string;
  /** For another language: the compiler with its flags, or the interpreter. */
  toolchain?: string;
  /** Why it cannot run on this machine. */
  unavailable?: string;
}

export function isOutside({ kind }: Source): boolean {
  return kind === "tool" || kind === "command";
}

/** Code that the user brought. It may not repeat itself, and must not share a process with another contender. */
export function isUsers(source: Source): boolean {
  return source.kind !== "built-in" && source.kind !== "tool" && !("shipped" in source);
}

/** Called like a module, but in another language. */
export function isForeign(source: Source): source is LibrarySource | PythonSource {
  return source.kind === "library" || source.kind === "python";
}

/** One algorithm with every parameter filled in. */
export interface Config {
  contender: Contender;
  params: Params;
  /** A spec with all the parameters. */
  config: string;
  /** A spec with just those that were asked for. */
  spec: string;
  /** The same under the contender's name, for tables and charts. */
  label: string;
}
