/** Callgrind's command lines, and the counts that it leaves in a folder. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LimitError } from "../../algorithms/errors.js";

/** One count's Valgrind, and an empty folder for what it writes. */
export interface Callgrind {
  valgrind: string;
  /** Valgrind's remote control. */
  vgdb: string;
  folder: string;
}

/** A generous bound on how many times longer anything takes under Callgrind. */
export const SLOWDOWN = 100;

/** The C library's ways to start a process. */
const STARTS = ["fork", "vfork", "posix_spawn*"];
const STARTED = /^c?fn=(?:\(\d+\) )?(?:_Fork|v?fork|posix_spawnp?)(?:$|[@'])/m;

function command({ valgrind, folder }: Callgrind, options: string[]): string[] {
  const literal = folder.replaceAll("%", "%%");
  return [
    valgrind,
    // Neither VALGRIND_OPTS nor a .valgrindrc may change what is counted.
    "--command-line-only=yes",
    "--tool=callgrind",
    "--quiet",
    "--smc-check=all-non-file",
    "--read-inline-info=no",
    "--fair-sched=try",
    `--callgrind-out-file=${join(literal, "dump.%p")}`,
    `--log-file=${join(literal, "log.%p")}`,
    ...options,
  ];
}

/** A dump on each side of a mark keeps the mark's own work, which varies with the load, out of the count. */
const markedBy = (name: string): string[] => [`--dump-before=${name}`, `--dump-after=${name}`];
/** For one call: what came before, the first mark, the call, and the second mark. */
const DUMPS = { each: 4, call: 2 };

/** For Node, where `os.loadavg()` marks each side of a call. Nothing is counted before `startCounting`. */
export function aroundNode(callgrind: Callgrind): string[] {
  const control = `--vgdb-prefix=${join(callgrind.folder, "vgdb")}`;
  return command(callgrind, ["--instr-atstart=no", ...markedBy("uv_loadavg"), control]);
}

/** For the process that calls C or Python, where `getloadavg()` marks each side of a call. */
export function aroundHost(callgrind: Callgrind): string[] {
  return command(callgrind, ["--vgdb=no", ...markedBy("getloadavg")]);
}

/** A child would inherit its parent's count, and `exec` would lose it, so the count is written out before each. */
export function aroundProgram(callgrind: Callgrind): string[] {
  const dumps = [...STARTS, "execve"].map((name) => `--dump-before=${name}`);
  return command(callgrind, ["--vgdb=no", "--trace-children=yes", ...dumps]);
}

/**
 * Switches on the counting of this process. Valgrind hears vgdb only while the process runs, unless vgdb may use ptrace,
 * which containers often forbid. So vgdb runs in the background while this thread polls.
 */
export function startCounting({ vgdb, folder }: Callgrind): void {
  const done = join(folder, "switched");
  const script = '("$@" >"$0.log" 2>&1; echo $? >"$0.part"; mv "$0.part" "$0") &';
  const options = [`--vgdb-prefix=${join(folder, "vgdb")}`, `--pid=${process.pid}`, "--max-invoke-ms=0"];
  const { error } = spawnSync("/bin/sh", ["-c", script, done, vgdb, ...options, "instrumentation", "on"], {
    stdio: "ignore",
  });
  if (error) throw error;
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  while (!existsSync(done)) Atomics.wait(sleeper, 0, 0, 2);
  if (readFileSync(done, "latin1").trim() !== "0")
    throw new LimitError(`vgdb could not start Valgrind's count: ${readFileSync(`${done}.log`, "utf8")}`);
}

/** What Valgrind has said, for each process that it has started. */
export function logsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.startsWith("log."))
    .map((name) => readFileSync(join(folder, name), "latin1"));
}

/** Reads and removes the dumps whose names match, in the order of their numbers. */
function takeDumps(folder: string, pattern: RegExp): string[] {
  const part = (name: string): number => Number(name.split(".")[2] ?? 0);
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .sort((a, b) => part(a) - part(b))
    .map((name) => {
      const text = readFileSync(join(folder, name), "latin1");
      rmSync(join(folder, name));
      return text;
    });
}

/** A dump's `totals` cover every thread, and its `summary` only one. */
function total(dumps: string[]): number {
  const counts = dumps.map((dump) => Number(/^totals: (\d+)/m.exec(dump)?.[1]));
  if (counts.some(Number.isNaN))
    throw new LimitError("Valgrind left no whole count: a process was killed or is still running, or the disk is full");
  return counts.reduce((sum, count) => sum + count, 0);
}

/** The instructions of every process that has run since this was last asked. */
export function takeWhole(folder: string): number {
  return total(takeDumps(folder, /^dump\./));
}

/** The instructions between each pair of marks since this was last asked. `pairs` is their number, if that is known. */
export function takeMarked(folder: string, pairs?: number): number[] {
  const dumps = takeDumps(folder, /^dump\.\d+\.\d+$/);
  const calls = dumps.filter((_, index) => index % DUMPS.each === DUMPS.call);
  // A folder in which no file has changed may need no call, and then no host is started.
  if (dumps.length === 0 && logsIn(folder).length > 0)
    throw new LimitError("Valgrind did not see the calls that mark a count; this build may lack its symbols");
  if (dumps.length !== DUMPS.each * (pairs ?? calls.length))
    throw new LimitError("it reads the load average, by which the harness marks a count, so it cannot be counted");
  if (calls.some((dump) => STARTED.test(dump)))
    throw new LimitError("its call starts a process, which would not be counted; declare that program as a command");
  return calls.map((dump) => total([dump]));
}
