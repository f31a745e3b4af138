/** Runs an outside program's encode or decode steps, on files in a scratch folder of their own. */
import { statSync } from "node:fs";
import { join } from "node:path";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { LimitError } from "../../../algorithms/errors.js";
import type { Params } from "../../../algorithms/params.js";
import { withFile } from "../../../files/errors.js";
import { readBytes } from "../../../files/read.js";
import { makeScratch } from "../../../files/scratch.js";
import type { Phase } from "../../../record/results.js";
import { childrenCpuMs } from "../../platform/ffi.js";
import type { Meter } from "../meter.js";
import { commandLines, type Define, PLACEHOLDER, PLACEHOLDERS } from "./definition.js";
import { checkUnchanged, isAbsent, readLeftFile, refuseFullDisk, removeLeftFiles } from "./files.js";
import { type CommandInput, inputOfBytes } from "./inputs.js";
import { runStep } from "./step.js";

/** Stands for an empty old file where a program cannot read one. In bsdiff's format, old continues with zeros anyway. */
const ONE_ZERO = inputOfBytes(new Uint8Array(1));

export class Program {
  /** `cwd` is where the steps run. Default: the scratch folder. */
  constructor(
    private readonly define: Define,
    private readonly cwd: string | undefined,
    readonly meter: Meter,
  ) {
    if (childrenCpuMs() !== undefined) meter.cpuMs ??= 0;
  }

  /** `second` is the new file or the patch. `take` gets the output's path, while that still exists. */
  run<T>(phase: Phase, old: CommandInput, second: CommandInput, params: Params, take: (path: string) => T): T {
    if (phase === "decode") return this.runSteps(phase, { old, patch: second }, "out", params, take);
    const { name, refusesEmpty } = this.define(params);
    if (refusesEmpty && second.bytes === 0) throw new LimitError(`${name} cannot take an empty new file`);
    const inputs = { old: refusesEmpty && old.bytes === 0 ? ONE_ZERO : old, new: second };
    return this.runSteps(phase, inputs, "patch", params, take);
  }

  /** The program as an algorithm over arrays, which is how a folder's files and single patches reach it. */
  asAlgorithm(): Algorithm {
    const { name, description, params: specs, baseline, maxInputBytes } = this.define({});
    const onBytes = (phase: Phase) => (old: Uint8Array, second: Uint8Array, params: Params) =>
      this.run(phase, inputOfBytes(old), inputOfBytes(second), params, readBytes);
    return {
      name,
      description,
      params: specs,
      baseline,
      maxInputBytes,
      formatOf: (params) => this.define(params).format,
      compresses: (params) => this.define(params).compresses === true,
      encode: onBytes("encode"),
      decode: onBytes("decode"),
    };
  }

  private runSteps<T>(
    phase: Phase,
    inputs: Record<string, CommandInput>,
    output: string,
    params: Params,
    take: (path: string) => T,
  ): T {
    const { meter } = this;
    const definition = this.define(params, { old: inputs.old.bytes, new: inputs.new?.bytes ?? 0 });
    for (const line of commandLines(definition, phase, params)) meter.commands.add(line);
    const scratch = makeScratch();
    const file = (key: string): string => join(scratch, key);
    const fill = (text: string): string =>
      text.replace(PLACEHOLDER, (whole, key: string) => {
        if (PLACEHOLDERS[phase].includes(key)) return file(key);
        return Object.hasOwn(params, key) ? String(params[key]) : whole;
      });
    try {
      for (const key in inputs) withFile("write", file(key), () => inputs[key].placeAt(file(key)));
      try {
        for (const step of definition[phase]) runStep(step, fill, scratch, this.cwd ?? scratch, meter);
      } finally {
        refuseFullDisk(scratch, definition.name);
      }
      for (const key in inputs) checkUnchanged(file(key), key, inputs[key]);
      if (!isAbsent(file("signature")))
        meter.signatureBytes =
          (meter.signatureBytes ?? 0) + readLeftFile(file("signature"), "signature", (path) => statSync(path).size);
      return readLeftFile(file(output), output, take);
    } catch (error) {
      const lacking = definition.notBuiltIn?.exec((error as Error).message);
      throw lacking ? new LimitError(`this build of ${definition.name} lacks a feature: ${lacking[0]}`) : error;
    } finally {
      removeLeftFiles(scratch);
    }
  }
}
