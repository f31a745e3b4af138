import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** The core on which a process last ran: field 39 of its `stat`, counted here from field 3, after its name. */
function lastCore(pid: number): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/stat`, "latin1").split(") ").at(-1)?.split(" ")[39 - 3];
  } catch {
    return undefined;
  }
}

/**
 * Moves processes' main threads to the core of the first. Cores differ in speed, by design or because a neighbour
 * shares one, and a process tends to stay where it is. It needs Linux and `taskset`, and otherwise does nothing.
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
