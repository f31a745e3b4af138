import type { CallPeaks } from "../platform/resident.js";

/**
 * Adds up what a contender's own work costs, where the worker's clock would charge it for the harness's too: writing an
 * outside program's files, or crossing into another language.
 */
export class Meter {
  ms = 0;
  /** The processor time of all its threads. Undefined where that cannot be had. */
  cpuMs: number | undefined;
  peakBytes: number | undefined;
  signatureBytes: number | undefined;
  /** The distinct command lines that an outside program was run as. */
  readonly commands = new Set<string>();
  /** GNU time. When set, processes run under it: it forks them from a small parent, so their peak is their own. */
  timeProgram: string | undefined;
  /** Set by a contender that can make `repeat` calls for one, and add up all of them. */
  repeats = false;
  repeat = 1;
  /** The lasting process that does the work, if it is not the worker. */
  pid: number | undefined;
  /** When set, a contender in another language gives its `peakBytes`. */
  peaks: CallPeaks | undefined;
  /** A command that goes before Python, and before each process of an outside program. */
  wrapper: string[] = [];
  /** A contender in another language asks for the load average on each side of a call, as marks for a profiler. */
  marks = false;

  charge(ms: number, cpuMs: number | undefined): void {
    this.ms += ms;
    if (cpuMs !== undefined) this.cpuMs = (this.cpuMs ?? 0) + cpuMs;
  }
}
