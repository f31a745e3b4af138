import { readdirSync, readFileSync, rmSync } from "node:fs";

/** Workers carry the scratch folder's path in this variable, and so does every process that they start. */
export const MARK = "DELTABENCH_SCRATCH";

/** Each worker leads a process group, so this also ends what it has started. */
export function killGroup(pid: number): void {
  for (const target of [-pid, pid]) {
    try {
      process.kill(target, "SIGKILL");
    } catch {
      // It has gone already, or the system has no process groups.
    }
  }
}

/** On Linux, the processes that have left their worker's group. */
function strays(scratch: string): number[] {
  if (process.platform !== "linux") return [];
  const isMarked = (pid: number): boolean => {
    try {
      return readFileSync(`/proc/${pid}/environ`).includes(`${MARK}=${scratch}\0`);
    } catch {
      return false;
    }
  };
  return readdirSync("/proc").map(Number).filter(Number.isInteger).filter(isMarked);
}

export function cleanUp(workers: Iterable<number>, scratch: string): void {
  for (const pid of [...workers, ...strays(scratch)]) killGroup(pid);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
