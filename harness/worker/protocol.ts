/** What the harness and its workers say to each other. */
import type { Params } from "../../algorithms/params.js";
import type { Side } from "../../corpus/input.js";
import type { Cell, Memory, Phase, Status } from "../../record/results.js";
import type { Callgrind } from "../platform/callgrind.js";
import type { Source } from "../runtimes/contender.js";
import type { Compressor } from "./compressor.js";

/** One phase of one cell. A decoder's task has no `next`, so its process cannot see the new file. */
export interface Task {
  source: Source;
  params: Params;
  phase: Phase;
  old: Side;
  next?: Side;
  patchPath: string;
}

/** The hash of what a call returned, which the harness checks after every pass. */
export interface Checked {
  sha256: string;
}

/** The mean time of a call, on the clock and on all processors. */
export interface Sample {
  ms: number;
  cpuMs: number | undefined;
}

export type Sizes = Pick<
  Cell,
  "patchBytes" | "compressedBytes" | "signatureBytes" | "anatomy" | "copyMap" | "compresses" | "deterministic"
>;

export interface Jobs {
  ready: { input: object; output: unknown };
  describe: { input: { source: Source }; output: unknown };
  validate: { input: { source: Source; params: Params[] }; output: (string | undefined)[] };
  /** `host` is the command that calls a library. */
  count: { input: Task & { callgrind: Callgrind; host?: string[] }; output: Checked & { instructions: number } };
  encode: {
    input: Task & { copyMap: boolean; compressor: Compressor };
    output: Checked & { sizes: Sizes; ms: number; commands: string[] };
  };
  /** A version by itself, as a full download. */
  compress: { input: { side: Side; compressor: Compressor }; output: { bytes: number } };
  decode: { input: Task; output: Checked & { bytes: number; ms: number; commands: string[] } };
  /** Opens a task with one call. `warm` and `again`, which is a turn, go on with it. */
  time: { input: Task; output: Checked & Sample & { kernelMs: number; pid: number | undefined } };
  warm: { input: { windowMs: number; leastMs: number }; output: { medianMs: number; background: number } };
  again: { input: { last: boolean }; output: Partial<Checked> & Sample & { batch: number } };
  /** `ms` is the time of its one call, which is cold and has no background threads. Results do not record it. */
  memory: { input: Task & { timeProgram?: string }; output: Checked & { memory: Memory; ms: number } };
}
export type JobName = keyof Jobs;

/** The memory job's one call may take this many times the time limit. */
export const MEMORY_PATIENCE = 3;

export interface Failure {
  ok: false;
  status: Exclude<Status, "ok">;
  message: string;
  /** The fault is the machine's or the input's, not the contender's, so the run must stop and record nothing. */
  fatal?: boolean;
  /** The worker was ended to make room for others, which says nothing about its contender. */
  evicted?: boolean;
}
export type Reply<T> = { ok: true; value: T } | Failure;

/** Messages are tagged, because a contender can call process.send too. */
export type WorkerMessage =
  | { deltabench: "reply"; reply: Reply<unknown> }
  /** The time limit starts afresh, for this many calls. 0: the harness's own work follows, which has no limit. */
  | { deltabench: "calls"; calls: number; extraSeconds: number };
