/** Pins processes to one core, so that their times can be compared. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

/**
 * Returns the core on which a process last ran. That is field 39 of its `stat`; the text after its name starts at field
 * 3.
 */
function lastCore(pid: number): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/stat`, "latin1").split(") ").at(-1)?.split(" ")[39 - 3];
  } catch {
    return undefined;
  }
}

/**
 * Pins the main thread of each process given to `take` to the core on which the first one ran. Cores differ in speed,
 * by design or because of other load, and a process tends to stay on one. Without Linux and `taskset`, it does nothing.
 */
export class SharedCore {
  private core: string | undefined;
  private readonly moved = new Set<number>();

  take(pid: number): void {
    this.core ??= lastCore(pid);
    if (this.core === undefined || this.moved.has(pid)) return;
    this.moved.add(pid);
    spawnSync("taskset", ["-p", "-c", this.core, String(pid)], { stdio: "ignore" });
  }
}
