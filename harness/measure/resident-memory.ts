import { existsSync, readdirSync, readFileSync } from "node:fs";

function readProc(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

/** Watches the resident memory of a worker's process group. It reads 0 where there is no /proc. */
export class ResidentMemory {
  /** Whether each process seen so far is in the group, so that a poll during a timing does little work. */
  private readonly members = new Map<string, boolean>();

  constructor(private readonly group: number) {}

  read(): number {
    let total = 0;
    for (const pid of existsSync("/proc/self") ? readdirSync("/proc") : []) {
      if (!/^\d/.test(pid) || Number(pid) === process.pid) continue;
      if (!this.members.has(pid))
        this.members.set(pid, Number(/.*\) \S+ \d+ (\d+)/s.exec(readProc(pid, "stat"))?.[1]) === this.group);
      if (this.members.get(pid)) total += 1024 * Number(/VmRSS:\s*(\d+)/.exec(readProc(pid, "status"))?.[1] ?? 0);
    }
    return total;
  }
}
