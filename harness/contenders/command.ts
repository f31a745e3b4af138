/** Makes an outside program look like any other algorithm. Its arguments are a list, and no shell ever sees them. */
import { spawnSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Algorithm } from "../../algorithms/algorithm.js";
import { LimitError } from "../../algorithms/errors.js";
import type { ParamSpecs, Params } from "../../algorithms/params.js";
import { InputError, withFile } from "../../corpus/errors.js";
import { readBytes } from "../../corpus/input.js";

/** One process. `stdin` and `stdout` name files, by placeholder. */
export interface Step {
  args: string[];
  stdin?: string;
  stdout?: string;
}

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
}

/** The files that each phase may name, besides the parameters. The decoder is never told where new is. */
export const PLACEHOLDERS = {
  encode: ["old", "new", "patch", "signature", "tmp"],
  decode: ["old", "patch", "out", "tmp"],
};
export const PLACEHOLDER = /\{(\w+)\}/g;

/** Adds up what the processes themselves cost, leaving out the harness's own work on their files. */
export class Meter {
  ms = 0;
  peakBytes: number | undefined;
  signatureBytes: number | undefined;
  /** GNU time. When set, processes run under it: it forks them from a small parent, so their peak is their own. */
  timeProgram: string | undefined;
}

/** The program was killed outright, or said that it had no memory. */
export class OutOfMemory extends Error {}

const LOG_TAIL = 2000;

function tailOf(descriptor: number): string {
  const { size } = fstatSync(descriptor);
  const tail = Buffer.alloc(Math.min(size, LOG_TAIL));
  readSync(descriptor, tail, 0, tail.length, size - tail.length);
  return tail.toString().trim().split("\n").slice(-2).join(" ");
}

function runStep(step: Step, fill: (text: string) => string, scratch: string, cwd: string, meter: Meter): void {
  const args = step.args.map(fill);
  const peakFile = join(scratch, ".peak");
  const [program, ...rest] = meter.timeProgram ? [meter.timeProgram, "-f", "%M", "-o", peakFile, "--", ...args] : args;
  const log = openSync(join(scratch, ".log"), "w+");
  const stdio = [
    step.stdin ? openSync(fill(step.stdin), "r") : "ignore",
    step.stdout ? openSync(fill(step.stdout), "w") : log,
    log,
  ] as const;
  try {
    const start = performance.now();
    const { status, signal, error } = spawnSync(program, rest, { cwd, stdio: [...stdio] });
    meter.ms += performance.now() - start;
    if (error) throw new Error(`${args[0]} did not start: ${error.message}`);
    if (status !== 0) {
      const said = tailOf(log);
      const message = `${args[0]} ${signal ? `was killed by ${signal}` : `exited with status ${status}`}${said && `: ${said}`}`;
      if (/no space left on device/i.test(said)) throw new InputError(`the disk is full: ${message}`);
      throw signal === "SIGKILL" || /out of memory|cannot allocate memory|bad_alloc|MemoryError/i.test(said)
        ? new OutOfMemory(message)
        : new Error(message);
    }
    if (meter.timeProgram)
      meter.peakBytes = Math.max(meter.peakBytes ?? 0, 1024 * Number(readFileSync(peakFile, "utf8")));
  } finally {
    for (const descriptor of new Set(stdio)) if (typeof descriptor === "number") closeSync(descriptor);
  }
}

/** `define` gives the commands for a set of parameters. They run in `folder`, on files in a scratch folder of their own. */
export function commandAlgorithm(
  define: (params: Params) => CommandDefinition,
  folder: string | undefined,
  meter: Meter,
): Algorithm {
  const { name, description, params: specs, baseline, maxInputBytes } = define({});

  const run = (
    phase: "encode" | "decode",
    inputs: Record<string, Uint8Array>,
    output: string,
    params: Params,
  ): Uint8Array => {
    const scratch = withFile("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "deltabench-")));
    const file = (key: string): string => join(scratch, key);
    const fill = (text: string): string =>
      text.replace(PLACEHOLDER, (whole, key: string) => {
        if (PLACEHOLDERS[phase].includes(key)) return file(key);
        return Object.hasOwn(params, key) ? String(params[key]) : whole;
      });
    try {
      for (const key in inputs) withFile("write", file(key), () => writeFileSync(file(key), inputs[key]));
      for (const step of define(params)[phase]) runStep(step, fill, scratch, folder ?? scratch, meter);
      for (const key in inputs) {
        if (!existsSync(file(key)) || !readFileSync(file(key)).equals(inputs[key]))
          throw new Error(`it changed its input {${key}}`);
      }
      // Some programs exit 0 when they fail.
      if (!existsSync(file(output))) throw new Error(`it exited 0 but wrote no {${output}}`);
      if (existsSync(file("signature")))
        meter.signatureBytes = (meter.signatureBytes ?? 0) + statSync(file("signature")).size;
      return readBytes(file(output));
    } finally {
      rmSync(scratch, { recursive: true, force: true });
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
      if (define(params).refusesEmpty && (old.length === 0 || next.length === 0))
        throw new LimitError(`${name} cannot take an empty file`);
      return run("encode", { old, new: next }, "patch", params);
    },
    decode: (old, patch, params) => run("decode", { old, patch }, "out", params),
  };
}
