import { readFileSync } from "node:fs";

/** This thread's processor time. Without Linux's count of it, it is taken to have had a core to itself all along. */
function ownMs(): number {
  try {
    return Number.parseInt(readFileSync("/proc/thread-self/schedstat", "latin1"), 10) / 1e6 || performance.now();
  } catch {
    return performance.now();
  }
}

/** The processor time of this process's other threads, from an arbitrary start. They may share this thread's core. */
export function backgroundMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 - ownMs();
}
