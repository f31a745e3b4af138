/** Makes an outside program look like any other algorithm. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { LimitError } from "../../../algorithms/errors.js";
import type { ParamSpecs, Params } from "../../../algorithms/params.js";
import { withFile } from "../../../files/errors.js";
import { quoteShell } from "../../../files/escape.js";
import { makeScratch } from "../../../files/scratch.js";
import type { Phase } from "../../../record/results.js";
import { childrenCpuMs } from "../../platform/ffi.js";
import type { Meter } from "../meter.js";
import { checkUnchanged, isAbsent, readLeftFile, removeLeftFiles } from "./files.js";
import { runStep, type Step } from "./step.js";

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

/** The sizes of the two files. A decoder is told only old's, and has 0 for new. */
export interface FileSizes {
  old: number;
  new: number;
}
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

/** For a program that cannot read an empty file. In bsdiff's format, what lies past the end of old counts as zeros. */
const ONE_ZERO = new Uint8Array(1);

/** The commands run in `folder`, on files in a scratch folder of their own. */
export function commandAlgorithm(define: Define, folder: string | undefined, meter: Meter): Algorithm {
  const { name, description, params: specs, baseline, maxInputBytes } = define({});
  if (childrenCpuMs() !== undefined) meter.cpuMs ??= 0;

  const run = (phase: Phase, inputs: Record<string, Uint8Array>, output: string, params: Params): Uint8Array => {
    const definition = define(params, { old: inputs.old.length, new: inputs.new?.length ?? 0 });
    for (const line of commandLines(definition, phase, params)) meter.commands.add(line);
    const scratch = makeScratch();
    const file = (key: string): string => join(scratch, key);
    const fill = (text: string): string =>
      text.replace(PLACEHOLDER, (whole, key: string) => {
        if (PLACEHOLDERS[phase].includes(key)) return file(key);
        return Object.hasOwn(params, key) ? String(params[key]) : whole;
      });
    try {
      for (const key in inputs) withFile("write", file(key), () => writeFileSync(file(key), inputs[key]));
      for (const step of definition[phase]) runStep(step, fill, scratch, folder ?? scratch, meter);
      for (const key in inputs) checkUnchanged(file(key), key, inputs[key]);
      if (!isAbsent(file("signature")))
        meter.signatureBytes = (meter.signatureBytes ?? 0) + readLeftFile(file("signature"), "signature").length;
      return readLeftFile(file(output), output);
    } catch (error) {
      const lacking = definition.notBuiltIn?.exec((error as Error).message);
      throw lacking ? new LimitError(`this build of ${name} lacks a feature: ${lacking[0]}`) : error;
    } finally {
      removeLeftFiles(scratch);
    }
  };

  return {
    name,
    description,
    params: specs,
    baseline,
    maxInputBytes,
    formatOf: (params) => define(params).format,
    compresses: (params) => define(params).compresses === true,
    encode(old, next, params) {
      const { refusesEmpty } = define(params);
      if (refusesEmpty && next.length === 0) throw new LimitError(`${name} cannot take an empty new file`);
      return run("encode", { old: refusesEmpty && old.length === 0 ? ONE_ZERO : old, new: next }, "patch", params);
    },
    decode: (old, patch, params) => run("decode", { old, patch }, "out", params),
  };
}
