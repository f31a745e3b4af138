/** The instructions of one call. How often it is made depends on the pair alone, never on a clock, so that a count repeats. */
import { loadavg } from "node:os";
import type { Contents } from "../../corpus/input.js";
import { type Callgrind, startCounting, takeMarked } from "./callgrind.js";
import { announceCalls } from "./channel.js";
import type { Jobs, Task } from "./protocol.js";
import { prepare } from "./subject.js";

type Count = Jobs["count"]["output"];

/** V8 optimises a function once it has done enough work, so a small pair needs more calls. */
const WARM_UP = { bytes: 2.5 * 2 ** 20, fewest: 5, most: 500 };
/** The least of these counts, since V8 may still compile or make a full collection in one. */
const COUNTED_CALLS = 3;

function warmUpCalls({ old, next }: Task): number {
  const bytes = old.bytes + (next ?? old).bytes;
  return Math.max(WARM_UP.fewest, Math.min(WARM_UP.most, Math.ceil(WARM_UP.bytes / bytes)));
}

/** This process is the one under Callgrind. It warms up uncounted, which is several times as quick. */
async function countHere(task: Task, callgrind: Callgrind): Promise<Count> {
  const { call, check } = await prepare(task);
  const markedCall = async (): Promise<Contents> => {
    announceCalls(1);
    globalThis.gc?.({ type: "minor" });
    loadavg();
    const result = call();
    const output = result instanceof Promise ? await result : result;
    loadavg();
    return output;
  };
  let output = await markedCall();
  for (let calls = warmUpCalls(task); calls > 1; calls--) output = await markedCall();
  announceCalls(1);
  startCounting(callgrind);
  for (let calls = COUNTED_CALLS; calls > 0; calls--) output = await markedCall();
  announceCalls(0);
  return { instructions: Math.min(...takeMarked(callgrind.folder, COUNTED_CALLS)), sha256: check(output).sha256 };
}

export function countCall({ callgrind, ...task }: Jobs["count"]["input"]): Promise<Count> {
  return countHere(task, callgrind);
}
