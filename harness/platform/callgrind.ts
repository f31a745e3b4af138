/**
 * Builds Callgrind's command lines, and reads the instruction counts that it dumps into a folder. To count a single
 * call, the process calls a marker function before and after it, and Callgrind dumps its counts at each marker.
 */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LimitError } from "../../algorithms/errors.js";

/** The programs to use for one count, and an empty folder for their output. */
export interface Callgrind {
  valgrind: string;
  /** The program that sends commands to a running Valgrind. */
  vgdb: string;
  folder: string;
}

/** A generous bound on how many times longer anything takes under Callgrind. */
export const SLOWDOWN = 100;

/** The C library's functions that start a process, and a pattern that finds them in a dump. */
const SPAWN_FUNCTIONS = ["fork", "vfork", "posix_spawn*"];
const SPAWN_IN_DUMP = /^c?fn=(?:\(\d+\) )?(?:_Fork|v?fork|posix_spawnp?)(?:$|[@'])/m;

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

/** Dumps both before and after the marker function, so that its own work, which varies, is not counted. */
const markedBy = (name: string): string[] => [`--dump-before=${name}`, `--dump-after=${name}`];
/** Each call gives four dumps: earlier work, the first marker, the call itself (index 2), and the second marker. */
const DUMPS = { each: 4, call: 2 };

/** The command prefix for Node, whose marker is `os.loadavg()`. Nothing is counted before `startCounting`. */
export function aroundNode(callgrind: Callgrind): string[] {
  const control = `--vgdb-prefix=${join(callgrind.folder, "vgdb")}`;
  return command(callgrind, ["--instr-atstart=no", ...markedBy("uv_loadavg"), control]);
}

/** The command prefix for the process that calls C or Python, whose marker is `getloadavg()`. */
export function aroundHost(callgrind: Callgrind): string[] {
  return command(callgrind, ["--vgdb=no", ...markedBy("getloadavg")]);
}

/**
 * The command prefix for counting a whole program. It dumps before each fork and exec, because a child would inherit
 * its parent's count, and exec would discard it.
 */
export function aroundProgram(callgrind: Callgrind): string[] {
  const dumps = [...SPAWN_FUNCTIONS, "execve"].map((name) => `--dump-before=${name}`);
  return command(callgrind, ["--vgdb=no", "--trace-children=yes", ...dumps]);
}

/**
 * Starts counting this process's instructions. Valgrind answers vgdb only while the process is running, unless vgdb may
 * use ptrace, which containers often forbid. So vgdb runs in the background while this thread polls.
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

/** Returns Valgrind's log for each process that it has started. */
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

/** Sums the dumps' `totals` lines, which cover every thread. The `summary` line covers only one. */
function total(dumps: string[]): number {
  const counts = dumps.map((dump) => Number(/^totals: (\d+)/m.exec(dump)?.[1]));
  if (counts.some(Number.isNaN))
    throw new LimitError("Valgrind left no whole count: a process was killed or is still running, or the disk is full");
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Returns the instructions of all processes that have run since the last call, and removes their dumps. */
export function takeWhole(folder: string): number {
  return total(takeDumps(folder, /^dump\./));
}

/** Returns the instructions between each pair of markers, and removes the dumps. `pairs` is how many to expect. */
export function takeMarked(folder: string, pairs?: number): number[] {
  const dumps = takeDumps(folder, /^dump\.\d+\.\d+$/);
  const calls = dumps.filter((_, index) => index % DUMPS.each === DUMPS.call);
  // No dumps and no logs is valid: a folder with no changed files needs no call, so no host process starts.
  if (dumps.length === 0 && logsIn(folder).length > 0)
    throw new LimitError("Valgrind did not see the calls that mark a count; this build may lack its symbols");
  if (dumps.length !== DUMPS.each * (pairs ?? calls.length))
    throw new LimitError("it reads the load average, by which the harness marks a count, so it cannot be counted");
  if (calls.some((dump) => SPAWN_IN_DUMP.test(dump)))
    throw new LimitError("its call starts a process, which would not be counted; declare that program as a command");
  return calls.map((dump) => total([dump]));
}
