/** How much memory this process and its workers may have: the machine's, or less in a container or a batch job. */
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { posix } from "node:path";

type Read = (path: string) => string;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/**
 * Returns the limits of this process's cgroup and all its ancestors. Schedulers set theirs on an ancestor, which Node
 * does not check.
 */
function controlGroupLimits(read: Read): number[] {
  return [...read("/proc/self/cgroup").matchAll(/^\d+:(|(?:[^:\n]*,)?memory(?:,[^:\n]*)?):(\/.*)$/gm)].flatMap(
    ([, controllers, group]) => {
      const [root, file] = controllers
        ? ["/sys/fs/cgroup/memory", "memory.limit_in_bytes"]
        : ["/sys/fs/cgroup", "memory.max"];
      const parts = group.split("/");
      return parts.map((_, depth) => Number(read(posix.join(root, ...parts.slice(0, depth + 1), file))));
    },
  );
}

/** Slurm may enforce --mem by polling, with no control group. Its figures are in MiB. */
function slurmLimits(env: Record<string, string | undefined>): number[] {
  const perCpu = Number(env.SLURM_MEM_PER_CPU) * Number(env.SLURM_CPUS_ON_NODE ?? 1);
  return [Number(env.SLURM_MEM_PER_NODE), perCpu].map((mebibytes) => mebibytes * 2 ** 20);
}

export function memoryLimit(env: Record<string, string | undefined> = process.env, read: Read = readOrEmpty): number {
  const limits = [totalmem(), process.constrainedMemory(), ...controlGroupLimits(read), ...slurmLimits(env)];
  return Math.min(...limits.filter((limit) => limit > 0));
}
