import type { CallPeaks } from "../platform/resident.js";
import type { Counter } from "./counter/counter.js";

/**
 * Adds up the cost of a contender's own work, for contenders that are not JavaScript. The worker's clock would also charge
 * them for the harness's work, such as placing a program's files or converting arguments for C.
 */
export class Meter {
  // Readings, which the runtime fills in.
  ms = 0;
  /** The processor time of all the contender's threads. Undefined where the system cannot tell. */
  cpuMs: number | undefined;
  peakBytes: number | undefined;
  signatureBytes: number | undefined;
  /** The distinct command lines that an outside program was run with. */
  readonly commands = new Set<string>();
  /** The long-lived process that makes the calls, if that is not the worker. */
  pid: number | undefined;
  /** Whether the runtime honours `repeat`. */
  repeats = false;

  // Settings, which change how the next calls are made.
  /** Make each call this many times in a row, and add up their times. */
  repeat = 1;
  /** Run programs under this GNU time. It forks them from a small parent, so that their peak memory is their own. */
  timeProgram: string | undefined;
  /** Run each step of a program under this counter. */
  counter: Counter | undefined;
  /** Watch resident memory during each call, and set `peakBytes`. */
  peaks: CallPeaks | undefined;
  /** A command to put in front of Python, and of each process of an outside program. */
  wrapper: string[] = [];
  /** Read the load average before and after each call. Callgrind uses those reads to find the call. */
  marks = false;

  charge(ms: number, cpuMs: number | undefined): void {
    this.ms += ms;
    if (cpuMs !== undefined) this.cpuMs = (this.cpuMs ?? 0) + cpuMs;
  }
}
