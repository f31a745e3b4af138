import { readFileSync } from "node:fs";

/** Returns this thread's CPU time. Where Linux's count is not available, it returns wall-clock time. */
function ownMs(): number {
  try {
    return Number.parseInt(readFileSync("/proc/thread-self/schedstat", "latin1"), 10) / 1e6 || performance.now();
  } catch {
    return performance.now();
  }
}

/**
 * Returns the CPU time used by this process's other threads, such as the compiler's and the garbage collector's, which
 * may compete for this thread's core. Only the difference between two readings has meaning.
 */
export function backgroundMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 - ownMs();
}
