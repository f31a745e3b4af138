/** Counts the instructions of each phase under Callgrind. */
import { rmSync } from "node:fs";
import { makeScratch } from "../../files/scratch.js";
import { logsIn, SLOWDOWN } from "../platform/callgrind.js";
import { obstacleIn, requireValgrind } from "../platform/valgrind.js";
import type { Workers } from "../processes/workers.js";
import type { Failure } from "../worker/protocol.js";
import type { ParallelPass } from "./parallel-passes.js";

/** Environment variables that make a count repeat. */
const REPEATABLE = {
  PYTHONHASHSEED: "0",
  PERL_HASH_SEED: "0",
  // These make glibc reuse freed memory. Otherwise it would clear a buffer in some calls, and leave that to the kernel in others.
  MALLOC_TRIM_THRESHOLD_: String(2 ** 40),
  MALLOC_MMAP_MAX_: "0",
  // Valgrind would otherwise ask a server for symbols.
  DEBUGINFOD_URLS: "",
};

/** Valgrind's own time and memory are added to the contender's limits. */
const OVERHEAD = { slowdown: SLOWDOWN, bytes: 2 ** 30 };

function explain(failure: Failure, folder: string): Failure {
  const obstacle = failure.status === "error" && obstacleIn([failure.message, ...logsIn(folder)].join("\n"));
  if (obstacle) return { ok: false, status: "unavailable", message: `cannot count instructions: ${obstacle}` };
  return { ...failure, message: `under Valgrind: ${failure.message}` };
}

export function instructionPass(workers: Workers): ParallelPass {
  return {
    name: "instructions",
    async measure(benchmark, phase) {
      const { valgrind, vgdb } = requireValgrind();
      const { scratch } = workers;
      const callgrind = { valgrind, vgdb, folder: makeScratch(scratch, "count-") };
      const task = benchmark.task(phase, scratch);
      const {
        source = task.source,
        nodeFlags,
        wrapper,
      } = benchmark.runtime.prepareCount?.(task.source, callgrind, scratch) ?? {};
      const worker = workers.start({ flags: nodeFlags, wrapper, env: REPEATABLE, overhead: OVERHEAD });
      try {
        const reply = await worker.request("count", { ...task, source, callgrind });
        return reply.ok ? reply : explain(reply, callgrind.folder);
      } finally {
        await worker.end();
        rmSync(callgrind.folder, { recursive: true, force: true, maxRetries: 5 });
      }
    },
  };
}
