/** Weighs and counts the calls of a language other than JavaScript, whose runtime reports through a meter. */
import { takeMarked } from "../platform/callgrind.js";
import { CallPeaks } from "../platform/resident.js";
import type { Job, Task } from "./job.js";
import type { Meter } from "./meter.js";
import type { Count, Weighing } from "./runtime.js";
import { announceCalls, VALGRIND_START_SECONDS, WEIGHING_SLOWDOWN } from "./time-limit.js";

const COUNTED_CALLS = 2;

/** `loadBytes` is the resident memory that loading the contender added. */
export async function weighHosted(job: Job, meter: Meter, loadBytes: number | undefined): Promise<Weighing> {
  meter.peaks = new CallPeaks();
  // A collection during the call would free the worker's own garbage, and hide that much of the contender's memory.
  globalThis.gc?.();
  announceCalls(WEIGHING_SLOWDOWN);
  const output = await job.call();
  announceCalls(0);
  const { peakBytes } = meter;
  const footprintBytes = peakBytes === undefined ? undefined : job.inputBytes + (loadBytes ?? 0) + peakBytes;
  return { sha256: job.check(output).sha256, memory: { peakBytes, loadBytes, footprintBytes } };
}

/** The job's calls must go to a host that runs under Callgrind and writes to `folder`. The first call is a warm-up. */
export async function countHosted(job: Job, task: Task, folder: string): Promise<Count> {
  const counts: number[] = [];
  for (;;) {
    announceCalls(1, VALGRIND_START_SECONDS);
    const output = await job.call();
    announceCalls(0);
    // A folder takes one call for each file, and their counts add up.
    counts.push(takeMarked(folder, task.old.folder ? undefined : 1).reduce((sum, count) => sum + count, 0));
    if (counts.length > COUNTED_CALLS)
      return { instructions: Math.min(...counts.slice(1)), sha256: job.check(output).sha256 };
  }
}
