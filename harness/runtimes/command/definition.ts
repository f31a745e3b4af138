/** How an outside program is run: its steps, with placeholders such as {old} for files and {level} for parameters. */

import type { ParamSpecs, Params } from "../../../algorithms/params.js";
import { quoteShell } from "../../../files/escape.js";
import type { Phase } from "../../../record/results.js";
import type { FileSizes } from "../runtime.js";
import type { Step } from "./step.js";

export interface CommandDefinition {
  name: string;
  description?: string;
  params?: ParamSpecs;
  encode: Step[];
  decode: Step[];
  /** A command whose first line of output is the program's version. */
  version?: string[];
  /** The patch's format, if it is one of ours. */
  format?: string;
  compresses?: boolean;
  baseline?: boolean;
  maxInputBytes?: number;
  /** How to get the program. */
  install?: string;
  /** The program fails on an empty file. */
  refusesEmpty?: boolean;
  /** What the program says when it was built without a feature that the parameters ask for. */
  notBuiltIn?: RegExp;
}

/** The files that each phase may name, besides the parameters. The decoder is never told where new is. */
export const PLACEHOLDERS = {
  encode: ["old", "new", "patch", "signature", "tmp"],
  decode: ["old", "patch", "out", "tmp"],
};
export const PLACEHOLDER = /\{(\w+)\}/g;

/** Gives the steps for some parameters and file sizes. For a decoder, the size of new is 0. */
export type Define = (params: Params, sizes?: FileSizes) => CommandDefinition;

function fillParamsIn(text: string, phase: Phase, params: Params): string {
  return text.replace(PLACEHOLDER, (whole, key: string) =>
    Object.hasOwn(params, key) && !PLACEHOLDERS[phase].includes(key) ? String(params[key]) : whole,
  );
}

/** A phase's steps as a shell would take them, for the record. Only the files keep their placeholders. */
export function commandLines(definition: CommandDefinition, phase: Phase, params: Params): string[] {
  const word = (text: string): string => {
    const filled = fillParamsIn(text, phase, params);
    const bare = filled.replace(PLACEHOLDER, "$1");
    return quoteShell(bare) === bare ? filled : quoteShell(filled);
  };
  return definition[phase].map(({ args, stdin, stdout }) =>
    [...args.map(word), ...(stdin ? ["<", word(stdin)] : []), ...(stdout ? [">", word(stdout)] : [])].join(" "),
  );
}

/** A program that a config file declares. Its steps run in that file's `folder`. */
export interface DeclaredCommand {
  definition: CommandDefinition;
  folder: string;
}
