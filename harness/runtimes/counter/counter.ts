/** Runs a job with the counter preloaded, and settles its footprint from the count and the resident figure. */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../files/errors.js";
import { makeScratch } from "../../../files/scratch.js";
import type { Memory } from "../../../record/results.js";
import { announceCalls, WEIGHING_SLOWDOWN } from "../time-limit.js";
import type { CounterBuild } from "./build.js";
import { type Tally, tallyRecords } from "./records.js";

/** How far resident memory may exceed a true count, because of part-used pages and gaps in the heap. */
const RESIDENT_SLACK = { bytes: 2 ** 19, share: 0.05 };

const larger = (a?: number, b?: number): number | undefined => (a === undefined ? b : Math.max(a, b ?? 0));

export class Counter {
  readonly folder = makeScratch();
  /** The variables to start a process with. Binding at the start keeps the loader off the contender's stack. */
  readonly env: Record<string, string>;
  /** The most of any step or call so far. */
  tally: Tally = { bytes: 0, overheadBytes: 0 };

  constructor(library: string) {
    const preloads = [library, process.env.LD_PRELOAD].filter(Boolean).join(":");
    this.env = { LD_PRELOAD: preloads, LD_BIND_NOW: "1", DELTABENCH_RECORDS: this.folder };
  }

  /** Call this after each call in a host. `heldBytes` are held elsewhere for the job at that time. */
  read(heldBytes = 0): void {
    const [before, next] = [this.tally, tallyRecords(this.folder)];
    this.tally = {
      bytes: Math.max(before.bytes, next.bytes + heldBytes),
      // The worker copies those bytes as it packs them, and the copies are resident too.
      overheadBytes: Math.max(before.overheadBytes, next.overheadBytes + 2 * heldBytes),
      runtimeBytes: larger(before.runtimeBytes, next.runtimeBytes),
      overcounts: before.overcounts ?? next.overcounts,
      misses: before.misses ?? next.misses,
    };
  }

  /** Call this after each step of a program. */
  endStep(): void {
    this.read();
    for (const name of readdirSync(this.folder)) rmSync(join(this.folder, name));
  }
}

/** `work` makes the job's calls with the counter that it is given. The job has succeeded without one already. */
export async function countMemory(
  build: CounterBuild | undefined,
  work: (counter: Counter) => unknown,
): Promise<Tally> {
  const failed = (misses: string): Tally => ({ bytes: 0, overheadBytes: 0, misses });
  if (!build || "missing" in build) return failed(build?.missing ?? "the counter was not built");
  const counter = new Counter(build.library);
  announceCalls(WEIGHING_SLOWDOWN);
  try {
    await work(counter);
    return counter.tally;
  } catch (error) {
    if (error instanceof InputError) throw error;
    return failed("it fails when its memory is counted");
  } finally {
    announceCalls(0);
    rmSync(counter.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** `residentBytes` is the same footprint by resident memory, if that could be measured. It includes `runtimeBytes`. */
export function footprintOf(
  { bytes, overheadBytes, overcounts, misses }: Tally,
  residentBytes: number | undefined,
  runtimeBytes = 0,
): Pick<Memory, "footprintBytes" | "footprintBy" | "footprintCaveat"> {
  if (residentBytes === undefined) {
    if (misses) return { footprintCaveat: misses };
  } else {
    const explained = bytes * (1 + RESIDENT_SLACK.share) + overheadBytes + runtimeBytes + RESIDENT_SLACK.bytes;
    const footprintCaveat = misses ?? (residentBytes > explained ? "more was resident than was counted" : undefined);
    if (footprintCaveat)
      return { footprintBytes: Math.max(bytes, residentBytes), footprintBy: "resident", footprintCaveat };
  }
  if (overcounts) return { footprintBytes: bytes, footprintBy: "bound", footprintCaveat: overcounts };
  return { footprintBytes: bytes, footprintBy: "count" };
}
