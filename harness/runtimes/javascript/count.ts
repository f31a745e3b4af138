/** Counts the instructions of a JavaScript call. No clock decides how many calls are made, so the count repeats. */
import { loadavg } from "node:os";
import type { Contents } from "../../../corpus/input.js";
import { aroundNode, type Callgrind, startCounting, takeMarked } from "../../platform/callgrind.js";
import type { Source } from "../contender.js";
import type { Task } from "../job.js";
import { memoryJob } from "../memory-job.js";
import type { Count, CountSetup } from "../runtime.js";
import { announceCalls, VALGRIND_START_SECONDS } from "../time-limit.js";
import { loadJavaScript } from "./load.js";

/** With these flags V8 compiles and collects on one thread, at the same points every time, and fully optimises WebAssembly. */
const PREDICTABLE = ["--expose-gc", "--predictable", "--hash-seed=1", "--random-seed=1", "--no-liftoff"];
/** Without this flag, each WebAssembly memory reserves 10 GiB of Valgrind's limited address space. Node has it from 20.15. */
const NO_GUARD_PAGES = "--disable-wasm-trap-handler";

/** V8 optimises a function once it has done enough work, so a small pair needs more calls. */
const WARM_UP = { bytes: 2.5 * 2 ** 20, fewest: 5, most: 500 };
/** The lowest count of this many calls is reported, because V8 may still compile or collect during one. */
const COUNTED_CALLS = 3;

export function prepareCount(source: Source, callgrind: Callgrind): CountSetup<Source> {
  const optional = process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES) ? [NO_GUARD_PAGES] : [];
  return { source, nodeFlags: [...PREDICTABLE, ...optional], wrapper: aroundNode(callgrind) };
}

function warmUpCalls({ old, next }: Task): number {
  const bytes = old.bytes + (next ?? old).bytes;
  return Math.max(WARM_UP.fewest, Math.min(WARM_UP.most, Math.ceil(WARM_UP.bytes / bytes)));
}

/** The worker itself runs under Callgrind. It warms up with counting switched off, which is several times as fast. */
export async function countJavaScript(task: Task, callgrind: Callgrind): Promise<Count> {
  const { call, check } = memoryJob(task, await loadJavaScript(task.source));
  const markedCall = async (): Promise<Contents> => {
    announceCalls(1, VALGRIND_START_SECONDS);
    globalThis.gc?.({ type: "minor" });
    loadavg();
    const result = call();
    const output = result instanceof Promise ? await result : result;
    loadavg();
    return output;
  };
  let output = await markedCall();
  for (let calls = warmUpCalls(task); calls > 1; calls--) output = await markedCall();
  startCounting(callgrind);
  for (let calls = COUNTED_CALLS; calls > 0; calls--) output = await markedCall();
  announceCalls(0);
  return { instructions: Math.min(...takeMarked(callgrind.folder, COUNTED_CALLS)), sha256: check(output).sha256 };
}
