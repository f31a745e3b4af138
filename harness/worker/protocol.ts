/** The messages between the harness and its workers. */
import type { Params } from "../../algorithms/params.js";
import type { Side } from "../../corpus/input.js";
import type { Digest } from "../../files/read.js";
import type { Cell, Status } from "../../record/results.js";
import type { Callgrind } from "../platform/callgrind.js";
import type { Source } from "../runtimes/contender.js";
import type { Task } from "../runtimes/job.js";
import type { Count, Weighing } from "../runtimes/runtime.js";
import type { CallsMessage } from "../runtimes/time-limit.js";
import type { Compressor } from "./compressor.js";
import type { CompressorTask } from "./compressor-job.js";

/** The hash of what a call returned, which the harness checks in every pass. */
export interface Checked {
  sha256: string;
}

/** One call of the size pass. Its time is only a rough one, and is never reported. */
export interface Called extends Digest {
  ms: number;
  commands: string[];
}

/** The mean time of a call: on the clock, and summed over all threads. */
export interface Sample {
  ms: number;
  cpuMs: number | undefined;
}

export type Sizes = Pick<
  Cell,
  "patchBytes" | "compressedBytes" | "signatureBytes" | "anatomy" | "copyMap" | "compresses" | "deterministic"
>;

export interface Requests {
  ready: { input: object; output: unknown };
  describe: { input: { source: Source }; output: unknown };
  validate: { input: { source: Source; params: Params[] }; output: (string | undefined)[] };
  encode: {
    input: Task & { copyMap: boolean; compressor: Compressor; saveCompressed: boolean };
    output: Called & { sizes: Sizes };
  };
  decode: { input: Task; output: Called };
  /** The size of one version by itself, as a full download. */
  compress: { input: { side: Side; compressor: Compressor }; output: { bytes: number } };
  weigh: { input: Task; output: Weighing };
  count: { input: Task & { callgrind: Callgrind }; output: Count };
  /**
   * Opens a task and times its first call. `warm` and `sample` then find the task by its `id`. Tasks that are timed together
   * have the same `group`, and opening one closes those of other groups.
   */
  time: {
    input: { id: number; group: number; task: Task | CompressorTask };
    output: Partial<Checked> & Sample & { kernelMs: number; pid: number | undefined };
  };
  warm: { input: { id: number; windowMs: number; leastMs: number }; output: { medianMs: number; background: number } };
  /** A `brief` sample is shorter, and has no unrecorded call before it. The `last` one's output is checked. */
  sample: {
    input: { id: number; brief: boolean; last: boolean };
    output: Partial<Checked> & Sample & { batch: number };
  };
}
export type RequestName = keyof Requests;

export interface Failure {
  ok: false;
  status: Exclude<Status, "ok">;
  message: string;
  /** The machine or the input is at fault, and not the contender, so the run must stop and record nothing. */
  fatal?: boolean;
  /** The worker was stopped to free memory for others, which is not the contender's fault either. */
  evicted?: boolean;
}
export type Reply<T> = { ok: true; value: T } | Failure;

/** Messages are tagged, because a contender can call process.send too. */
export type WorkerMessage = { deltabench: "reply"; reply: Reply<unknown> } | CallsMessage;
