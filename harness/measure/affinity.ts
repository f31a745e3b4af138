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
 * Moves the processes' main threads to the core of the first. Cores differ in speed, by design or because a neighbour
 * shares one, and a process tends to stay where it is. It needs Linux and `taskset`, and otherwise does nothing.
 */
export function shareOneCore(pids: number[]): void {
  const core = lastCore(pids[0]);
  if (core === undefined) return;
  for (const pid of pids) spawnSync("taskset", ["-p", "-c", core, String(pid)], { stdio: "ignore" });
}
