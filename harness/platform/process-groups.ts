/** Checks whether processes are alive, and kills workers together with everything that they started. */
import { readdirSync, readFileSync, rmSync } from "node:fs";

/** An environment variable that holds the scratch folder's path. Workers' children inherit it, so they can be found. */
export const MARK = "DELTABENCH_SCRATCH";

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process stays as a zombie until its parent notices.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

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

/** Finds this run's processes by their environment, including those that left their worker's group. Linux only. */
function markedProcesses(scratch: string): number[] {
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
  for (const pid of [...workers, ...markedProcesses(scratch)]) killGroup(pid);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
