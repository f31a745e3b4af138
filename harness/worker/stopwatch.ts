import type { Job } from "../runtimes/job.js";
import type { Sample } from "./protocol.js";

/** Shorter calls are timed in batches, so that the clock's cost vanishes. */
export const SAMPLE_MS = { full: 1.5, brief: 0.5 };
/** A contender that times itself may read next to nothing, while each call still takes the FFI's time. This caps its batches. */
const MAX_BATCH = 20_000;
/** Buffers that outlive the young heap are collected once they add up to this. Doing so more often could discard compiled code. */
const SURVIVOR_BYTES = 2 ** 24;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A contender's job, or the compressor, which has only a call. */
export type Timed = Pick<Job, "call"> & Partial<Pick<Job, "meter" | "check">>;

/** Times a job's calls: by its meter if it has one, and otherwise by this process's clocks. */
export class Stopwatch {
  private output: unknown;
  private liveBytes = process.memoryUsage().arrayBuffers;

  constructor(private readonly job: Timed) {}

  /** Whether the contender runs outside JavaScript. */
  get metered(): boolean {
    return this.job.meter !== undefined;
  }

  get wholeProcess(): boolean {
    return this.job.meter?.repeats === false;
  }

  batchFor(callMs: number, sampleMs = SAMPLE_MS.full): number {
    return this.wholeProcess ? 1 : Math.min(MAX_BATCH, Math.ceil(sampleMs / callMs));
  }

  /** The mean of some calls in a row. */
  async time(calls: number): Promise<Sample> {
    const { call, meter } = this.job;
    this.collect();
    const inner = meter?.repeats ? calls : 1;
    if (meter) meter.repeat = inner;
    const cpuBefore = meter ? (meter.cpuMs ?? 0) : processorMs();
    const start = meter ? meter.ms : performance.now();
    for (let made = 0; made < calls; made += inner) {
      const result = call();
      this.output = result instanceof Promise ? await result : result;
    }
    const ms = (meter ? meter.ms : performance.now()) - start;
    const cpuAfter = meter ? meter.cpuMs : processorMs();
    if (meter) meter.repeat = 1;
    // A time is at least a nanosecond, because zero has no logarithm.
    return {
      ms: Math.max(ms / calls, 1e-6),
      cpuMs: cpuAfter === undefined ? undefined : (cpuAfter - cpuBefore) / calls,
    };
  }

  /** The hash of the last output. */
  check(): string | undefined {
    return this.job.check?.(this.output).sha256;
  }

  /** Frees the buffers of earlier calls, so that the next call reuses their memory. */
  private collect(): void {
    this.output = undefined;
    globalThis.gc?.({ type: "minor" });
    if (process.memoryUsage().arrayBuffers - this.liveBytes < SURVIVOR_BYTES) return;
    globalThis.gc?.();
    this.liveBytes = process.memoryUsage().arrayBuffers;
  }
}
