/** Weighs and counts the calls of a language other than JavaScript, whose runtime reports through a meter. */

import type { Algorithm } from "../../algorithms/algorithm.js";
import { takeMarked } from "../platform/callgrind.js";
import { CallPeaks } from "../platform/resident.js";
import type { CounterBuild } from "./counter/build.js";
import { countMemory, footprintOf } from "./counter/counter.js";
import { Host, type HostLaunch } from "./host.js";
import type { Job, Task } from "./job.js";
import { memoryJob } from "./memory-job.js";
import type { Meter } from "./meter.js";
import type { Count, Weighing } from "./runtime.js";
import { announceCalls, VALGRIND_START_SECONDS, WEIGHING_SLOWDOWN } from "./time-limit.js";

const COUNTED_CALLS = 2;

/** The algorithm, with the task's calls sent to a host. `returned` is told of each output. */
export function throughHost(
  algorithm: Algorithm,
  { phase, params }: Task,
  host: Host,
  returned?: (output: Uint8Array) => void,
): Algorithm {
  const call = async (old: Uint8Array, input: Uint8Array): Promise<Uint8Array> => {
    await host.hold([old, input]);
    const { output } = await host.ask({ do: "call", name: phase, params, repeat: 1, marks: false });
    returned?.(output);
    return output;
  };
  return { ...algorithm, encode: call, decode: call };
}

/** Makes a job's first call, and watches resident memory. `loadBytes` is what loading the contender added to that. */
export async function weighResident(job: Job, meter: Meter, loadBytes: number | undefined): Promise<Weighing> {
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

/** Makes the call again in a fresh host, under the counter, and gives the weighing the footprint that was counted. */
export async function withCountedFootprint(
  { sha256, memory }: Weighing,
  task: Task,
  algorithm: Algorithm,
  build: CounterBuild | undefined,
  launch: HostLaunch,
): Promise<Weighing> {
  const tally = await countMemory(build, async (counter) => {
    const host = new Host({ ...launch, env: { ...(launch.env ?? process.env), ...counter.env } });
    // The outputs for a folder's earlier files count, though they are no longer in the host.
    let returnedBytes = 0;
    const returned = ({ length }: Uint8Array): void => {
      counter.read(returnedBytes);
      returnedBytes += length;
    };
    try {
      const job = memoryJob(task, throughHost(algorithm, task, host, returned));
      await job.call();
      counter.tally.bytes += job.inputBytes;
    } finally {
      host.stop();
    }
  });
  const { runtimeBytes } = tally;
  return { sha256, memory: { runtimeBytes, ...memory, ...footprintOf(tally, memory.footprintBytes) } };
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
