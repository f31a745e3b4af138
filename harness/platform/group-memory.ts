import { existsSync, readdirSync, readFileSync } from "node:fs";

function readProc(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

const groupOf = (pid: string): number => Number(/.*\) \S+ \d+ (\d+)/s.exec(readProc(pid, "stat"))?.[1]);

/** Reads the resident memory of workers' process groups. It reads nothing where there is no /proc. */
export class ResidentMemory {
  /** Caches each process's group, so that polling disturbs a timed call as little as possible. */
  private groups = new Map<string, number>();

  read(wanted: Set<number>): Map<number, number> {
    const pids = existsSync("/proc/self") ? readdirSync("/proc").filter((name) => /^\d/.test(name)) : [];
    this.groups = new Map(pids.map((pid) => [pid, this.groups.get(pid) ?? groupOf(pid)]));
    const totals = new Map<number, number>();
    for (const [pid, group] of this.groups) {
      if (!wanted.has(group)) continue;
      const bytes = 1024 * Number(/VmRSS:\s*(\d+)/.exec(readProc(pid, "status"))?.[1] ?? 0);
      totals.set(group, (totals.get(group) ?? 0) + bytes);
    }
    return totals;
  }
}
