/** Measures the memory of each phase in a fresh worker, so that caches and pools that a contender sets up are counted. */
import type { Observer } from "../plan/observer.js";
import type { Workers } from "../processes/workers.js";
import type { ParallelPass } from "./parallel-passes.js";

export function memoryPass(workers: Workers, observer: Observer): ParallelPass {
  const shown = new Set<string>();
  return {
    name: "memory",
    async measure(benchmark, phase) {
      const task = benchmark.task(phase, workers.scratch);
      const source = benchmark.runtime.prepareWeigh?.(task.source, workers.scratch) ?? task.source;
      const reply = await workers.once("weigh", { ...task, source });
      const warning = reply.ok ? reply.value.warning : undefined;
      if (warning && !shown.has(warning)) {
        shown.add(warning);
        observer.log?.(warning);
      }
      return reply;
    },
  };
}
