/** Runs one process of an outside program. Its arguments are a list, and no shell ever sees them. */

import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { InputError } from "../../../files/errors.js";
import { childrenCpuMs } from "../../platform/ffi.js";
import { spawnSync } from "../../platform/spawn.js";
import type { Meter } from "../meter.js";

/** One process. `stdin` and `stdout` name files, by placeholder. */
export interface Step {
  args: string[];
  stdin?: string;
  stdout?: string;
}

/** The program was killed outright, or said that it had no memory. */
export class OutOfMemory extends Error {}

/** The variables from which delta tools and compressors take options. No result would record them. */
const OWN_VARIABLES =
  /^(XDELTA|ZSTD_\w+|FOSSIL_\w+|XZ_OPT|XZ_DEFAULTS|GZIP|PIGZ|BZIP2?|LZ4_\w+|LZOP|ZIP(OPT)?|UNZIP(OPT)?|TAR_OPTIONS)$/i;

export function programEnvironment(): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN_VARIABLES.test(name)));
}

const LOG_TAIL = 4000;
const BACKTRACE = /\[0x[0-9a-f]+\]$|printing stack/;
const NO_MEMORY = /out of memory|cannot allocate memory|not enough memory|memory exhausted|bad_alloc|MemoryError/i;

function tailOf(descriptor: number): string {
  const { size } = fstatSync(descriptor);
  const tail = Buffer.alloc(Math.min(size, LOG_TAIL));
  readSync(descriptor, tail, 0, tail.length, size - tail.length);
  return tail
    .toString()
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

export function processFailure(
  program: string,
  status: number | null,
  signal: string | undefined,
  said: string,
): Error {
  const ending = signal ? `was killed by ${signal}` : `exited with status ${status}`;
  const message = `${program} ${ending}${said && `: ${said}`}`;
  if (/no space left on device/i.test(said)) return new InputError(`the disk is full: ${message}`);
  // A shell says "Killed" of a child that got SIGKILL.
  const killed = signal === "SIGKILL" || (status === 128 + constants.signals.SIGKILL && /\bKilled\b/.test(said));
  return killed || NO_MEMORY.test(said) ? new OutOfMemory(message) : new Error(message);
}

export function runStep(step: Step, fill: (text: string) => string, scratch: string, cwd: string, meter: Meter): void {
  if (step.stdin && !existsSync(fill(step.stdin)))
    throw new Error(`${step.args[0]} is to read ${step.stdin}, which no earlier step wrote`);
  const args = step.args.map(fill);
  const peakFile = join(scratch, ".peak");
  const timer = meter.timeProgram ? [meter.timeProgram, "-f", "%M", "-o", peakFile, "--"] : [];
  const [program, ...rest] = [...timer, ...meter.wrapper, ...args];
  const log = openSync(join(scratch, ".log"), "w+");
  const stdio = [
    step.stdin ? openSync(fill(step.stdin), "r") : "ignore",
    step.stdout ? openSync(fill(step.stdout), "w") : log,
    log,
  ] as const;
  try {
    const env = programEnvironment();
    const cpuBefore = childrenCpuMs();
    const start = performance.now();
    const { status, signal, error } = spawnSync(program, rest, { cwd, env, stdio: [...stdio] });
    const ms = performance.now() - start;
    const cpuAfter = childrenCpuMs();
    meter.charge(ms, cpuBefore === undefined || cpuAfter === undefined ? undefined : cpuAfter - cpuBefore);
    if (error) throw new Error(`${args[0]} did not start: ${error.message}`);
    const timeReport = meter.timeProgram && existsSync(peakFile) ? readFileSync(peakFile, "utf8") : "";
    if (status !== 0) throw processFailure(args[0], status, signal ?? signalIn(timeReport), tailOf(log));
    if (timeReport) meter.peakBytes = Math.max(meter.peakBytes ?? 0, 1024 * Number(timeReport));
  } finally {
    for (const descriptor of new Set(stdio)) if (typeof descriptor === "number") closeSync(descriptor);
  }
}
