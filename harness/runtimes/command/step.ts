/** Runs one process of an outside program. Its arguments are a list, and no shell ever sees them. */

import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { withFile } from "../../../files/errors.js";
import { childrenCpuMs } from "../../platform/ffi.js";
import { programEnvironment } from "../../platform/programs.js";
import { spawnSync } from "../../platform/spawn.js";
import type { Meter } from "../meter.js";
import { processFailure } from "../process-failure.js";

/** One process. `stdin` and `stdout` name files, by placeholder. */
export interface Step {
  args: string[];
  stdin?: string;
  stdout?: string;
}

const LOG_TAIL = 4000;
const BACKTRACE = /\[0x[0-9a-f]+\]$|printing stack/;

/** Opens a log whose first bytes are on the disk already, so that a program can still report that the disk is full. */
function openLog(path: string): number {
  return withFile("write", path, () => {
    writeFileSync(path, new Uint8Array(LOG_TAIL));
    return openSync(path, "r+");
  });
}

function tailOf(descriptor: number): string {
  const { size } = fstatSync(descriptor);
  const tail = Buffer.alloc(Math.min(size, LOG_TAIL));
  readSync(descriptor, tail, 0, tail.length, size - tail.length);
  return tail
    .toString()
    .replaceAll("\0", "")
    .trim()
    .split("\n")
    .filter((line) => !BACKTRACE.test(line))
    .slice(-2)
    .join(" ");
}

/** GNU time exits with 128 plus a signal's number, as any program may. Only its report tells the two apart. */
function signalIn(timeReport: string): string | undefined {
  const found = Number(/terminated by signal (\d+)/.exec(timeReport)?.[1]);
  if (!found) return undefined;
  return Object.entries(constants.signals).find(([, number]) => number === found)?.[0] ?? `signal ${found}`;
}

export function runStep(step: Step, fill: (text: string) => string, scratch: string, cwd: string, meter: Meter): void {
  if (step.stdin && !existsSync(fill(step.stdin)))
    throw new Error(`${step.args[0]} is to read ${step.stdin}, which no earlier step wrote`);
  const args = step.args.map(fill);
  const peakFile = join(scratch, ".peak");
  const timer = meter.timeProgram ? [meter.timeProgram, "-f", "%M", "-o", peakFile, "--"] : [];
  const [program, ...rest] = [...timer, ...meter.wrapper, ...args];
  const log = openLog(join(scratch, ".log"));
  const stdio = [
    step.stdin ? openSync(fill(step.stdin), "r") : "ignore",
    step.stdout ? openSync(fill(step.stdout), "w") : log,
    log,
  ] as const;
  try {
    const env = { ...programEnvironment(), ...meter.counter?.env };
    const cpuBefore = childrenCpuMs();
    const start = performance.now();
    const { status, signal, error } = spawnSync(program, rest, { cwd, env, stdio: [...stdio] });
    const ms = performance.now() - start;
    const cpuAfter = childrenCpuMs();
    meter.charge(ms, cpuBefore === undefined || cpuAfter === undefined ? undefined : cpuAfter - cpuBefore);
    if (error) throw new Error(`${args[0]} did not start: ${error.message}`);
    const timeReport = meter.timeProgram && existsSync(peakFile) ? readFileSync(peakFile, "utf8") : "";
    if (status !== 0) throw processFailure(args[0], status, signal ?? signalIn(timeReport), tailOf(log));
    meter.counter?.endStep();
    if (timeReport) meter.peakBytes = Math.max(meter.peakBytes ?? 0, 1024 * Number(timeReport));
  } finally {
    for (const descriptor of new Set(stdio)) if (typeof descriptor === "number") closeSync(descriptor);
  }
}
