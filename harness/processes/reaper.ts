/**
 * A separate process that kills the workers and removes the scratch folder if the harness cannot, as after kill -9. The
 * harness sends it a line with PID when a worker starts, and -PID when it ends. It cleans up when that pipe closes.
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
