/** Counts the instructions of one phase of a cell, under Callgrind. A count needs no quiet machine. */

import { rmSync } from "node:fs";
import { makeScratch } from "../../files/scratch.js";
import type { Phase } from "../../record/results.js";
import { aroundNode, type Callgrind, logsIn, SLOWDOWN } from "../platform/callgrind.js";
import { obstacleIn, requireValgrind } from "../platform/valgrind.js";
import type { Launch, Workers } from "../processes/workers.js";
import { libraryHost, withRealInterpreter } from "../runtimes/c/count-host.js";
import type { Source } from "../runtimes/contender.js";
import type { Failure, Jobs, Reply } from "../worker/protocol.js";
import type { BenchmarkCase } from "./benchmark-case.js";

/** V8 then compiles and collects on one thread, at the same points every time, and WebAssembly has only its last tier. */
const PREDICTABLE = ["--expose-gc", "--predictable", "--hash-seed=1", "--random-seed=1", "--no-liftoff"];
/** Without it, each WebAssembly memory reserves 10 GiB of the addresses that Valgrind has. Node has it from 20.15. */
const NO_GUARD_PAGES = "--disable-wasm-trap-handler";

const REPEATABLE = {
  PYTHONHASHSEED: "0",
  PERL_HASH_SEED: "0",
  // glibc reuses freed memory. Otherwise it would clear a buffer in some calls, and leave that to the kernel in others.
  MALLOC_TRIM_THRESHOLD_: String(2 ** 40),
  MALLOC_MMAP_MAX_: "0",
  // Valgrind would ask a server for symbols.
  DEBUGINFOD_URLS: "",
};

/** Valgrind's own memory, with its translations of Node, is not the contender's. */
const OVERHEAD = { slowdown: SLOWDOWN, bytes: 2 ** 30 };

function launchFor({ kind }: Source, callgrind: Callgrind): Launch {
  const launch = { env: REPEATABLE, overhead: OVERHEAD };
  if (kind !== "built-in" && kind !== "module") return launch;
  const flags = process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES)
    ? [...PREDICTABLE, NO_GUARD_PAGES]
    : PREDICTABLE;
  return { ...launch, flags, wrapper: aroundNode(callgrind) };
}

function explain(failure: Failure, folder: string): Failure {
  const obstacle = failure.status === "error" && obstacleIn([failure.message, ...logsIn(folder)].join("\n"));
  if (obstacle) return { ok: false, status: "unavailable", message: `cannot count instructions: ${obstacle}` };
  return { ...failure, message: `under Valgrind: ${failure.message}` };
}

export async function countInstructions(
  benchmark: BenchmarkCase,
  phase: Phase,
  workers: Workers,
): Promise<Reply<Jobs["count"]["output"]>> {
  const { valgrind, vgdb } = requireValgrind();
  const { scratch } = workers;
  const callgrind = { valgrind, vgdb, folder: makeScratch(scratch, "count-") };
  const task = benchmark.task(phase, scratch);
  const source = task.source.kind === "python" ? withRealInterpreter(task.source) : task.source;
  const host = source.kind === "library" ? libraryHost(source, benchmark.config, phase, scratch) : undefined;
  const worker = workers.start(launchFor(source, callgrind));
  try {
    const reply = await worker.request("count", { ...task, source, callgrind, host });
    return reply.ok ? reply : explain(reply, callgrind.folder);
  } finally {
    await worker.end();
    rmSync(callgrind.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
