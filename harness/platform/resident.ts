/** Reads the resident memory of this process, or on Linux that of another. */
import { readFileSync, writeFileSync } from "node:fs";

type Pid = number | "self";

function statusOf(pid: Pid): (field: string) => number {
  const status = readFileSync(`/proc/${pid}/status`, "latin1");
  return (field) => 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]);
}

/** Starts watching. The function that it returns gives the highest growth since, or NaN if that cannot be had. */
export function watchPeak(pid: Pid = "self"): () => number {
  try {
    writeFileSync(`/proc/${pid}/clear_refs`, "5");
    const before = statusOf(pid);
    return () => {
      const after = statusOf(pid);
      // Pages of the executable become resident as the call first reaches them. They are not the call's memory.
      return after("VmHWM") - before("VmRSS") - (after("RssFile") - before("RssFile"));
    };
  } catch {
    if (pid !== "self") return () => Number.NaN;
    // The high-water mark cannot be reset here, so growth that stays below an earlier peak is seen only if it lasts.
    const [resident, earlierPeak] = [process.memoryUsage.rss(), process.resourceUsage().maxRSS];
    return () => {
      const peak = process.resourceUsage().maxRSS;
      return (peak > earlierPeak ? peak * 1024 : process.memoryUsage.rss()) - resident;
    };
  }
}

/** A process's resident memory without the pages of its executable, which depend on what code has run. NaN if unknown. */
export function ownResident(pid: Pid = "self"): number {
  try {
    const bytes = statusOf(pid)("RssAnon");
    if (bytes) return bytes;
  } catch {
    // Only Linux has that file.
  }
  return pid === "self" ? process.memoryUsage.rss() : Number.NaN;
}

/** All of a process's resident memory, its code included. Undefined on systems other than Linux. */
export function wholeResident(pid: number): number | undefined {
  try {
    return growth(statusOf(pid)("VmRSS"));
  } catch {
    return undefined;
  }
}

/** Turns a difference of two readings into a figure to record: never negative, and absent if unknown. */
export function growth(bytes: number): number | undefined {
  return Number.isNaN(bytes) ? undefined : Math.max(0, bytes);
}

/** The peak over all of a job's calls: a folder takes one for each file. Memory that earlier calls left behind counts too. */
export class CallPeaks {
  private startBytes: number | undefined;
  private highest = 0;

  /** Call this just before a call, and its result just after. `uncharged` bytes are resident, but are not the contender's. */
  begin(pid: Pid, uncharged: number): () => number | undefined {
    const level = ownResident(pid) - uncharged;
    this.startBytes ??= level;
    const carried = Math.max(0, level - this.startBytes);
    const peak = watchPeak(pid);
    return () => {
      this.highest = Math.max(this.highest, carried + peak());
      return growth(this.highest);
    };
  }
}
