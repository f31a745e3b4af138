/**
 * A process that cleans up after a harness that could not, such as one ended by kill -9. It reads a line for each
 * worker that starts (its pid) or ends (minus its pid), and acts when the pipe closes.
 */
import { createInterface } from "node:readline";
import { cleanUp } from "../platform/process-groups.js";

const workers = new Set<number>();
for await (const line of createInterface(process.stdin)) {
  const pid = Number(line);
  if (pid > 0) workers.add(pid);
  else workers.delete(-pid);
}
cleanUp(workers, process.argv[2]);
