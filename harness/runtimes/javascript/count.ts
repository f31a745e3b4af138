/** The instructions of one call. How often it is made depends on the pair alone, never on a clock, so that a count repeats. */
import { loadavg } from "node:os";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import type { Contents } from "../../../corpus/input.js";
import {
  aroundHost,
  aroundProgram,
  type Callgrind,
  startCounting,
  takeMarked,
  takeWhole,
} from "../../platform/callgrind.js";
import type { Jobs, Task } from "../../worker/protocol.js";
import { isIsolated } from "../base-isolation.js";
import { isOutside } from "../contender.js";
import { hostFor } from "../host.js";
import { prepare, type Subject } from "../job.js";
import { announceCalls } from "../time-limit.js";
import { loadAlgorithm } from "./load.js";

type Count = Jobs["count"]["output"];

/** V8 optimises a function once it has done enough work, so a small pair needs more calls. */
const WARM_UP = { bytes: 2.5 * 2 ** 20, fewest: 5, most: 500 };
/** The least of these counts, since V8 may still compile or make a full collection in one. */
const COUNTED_CALLS = 3;
/** Valgrind starts and translates code within a call, which a short `--timeout` has no room for. It is stretched too. */
const START_SECONDS = 2;

function warmUpCalls({ old, next }: Task): number {
  const bytes = old.bytes + (next ?? old).bytes;
  return Math.max(WARM_UP.fewest, Math.min(WARM_UP.most, Math.ceil(WARM_UP.bytes / bytes)));
}

/** This process is the one under Callgrind. It warms up uncounted, which is several times as quick. */
async function countHere(task: Task, callgrind: Callgrind): Promise<Count> {
  const { call, check } = await prepare(task);
  const markedCall = async (): Promise<Contents> => {
    announceCalls(1, START_SECONDS);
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

/** Only the host's process is under Callgrind. A folder takes a call for each file, and their counts add up. */
async function countHosted({ call, check }: Subject, task: Task, folder: string): Promise<Count> {
  const counts: number[] = [];
  for (;;) {
    announceCalls(1, START_SECONDS);
    const output = await call();
    announceCalls(0);
    counts.push(takeMarked(folder, task.old.folder ? undefined : 1).reduce((sum, count) => sum + count, 0));
    // The first call is the warm-up.
    if (counts.length === COUNTED_CALLS)
      return { instructions: Math.min(...counts.slice(1)), sha256: check(output).sha256 };
  }
}

/** Sends a library's calls to its host, whose command already names the function and its parameters. */
function hosted(algorithm: Algorithm, { source, phase }: Task, args: string[]): Algorithm {
  const launch = { title: "its process", args, cwd: isIsolated(source) ? source.isolation.folder : undefined };
  const call = async (old: Uint8Array, input: Uint8Array): Promise<Uint8Array> => {
    const host = hostFor(launch);
    await host.hold([old, input]);
    return (await host.ask({ do: "call", name: phase, params: {}, repeat: 1, marks: true })).output;
  };
  return { ...algorithm, encode: call, decode: call };
}

async function countLibrary(task: Task, callgrind: Callgrind, host: string[]): Promise<Count> {
  const args = [...aroundHost(callgrind), ...host];
  const subject = await prepare(task, async (source) => hosted(await loadAlgorithm(source), task, args));
  return countHosted(subject, task, callgrind.folder);
}

async function countPython(task: Task, callgrind: Callgrind): Promise<Count> {
  const subject = await prepare(task);
  Object.assign(subject.meter ?? {}, { wrapper: aroundHost(callgrind), marks: true });
  return countHosted(subject, task, callgrind.folder);
}

/** Every process of every step, from its start. */
async function countProgram(task: Task, callgrind: Callgrind): Promise<Count> {
  const { call, check, meter } = await prepare(task);
  Object.assign(meter ?? {}, { wrapper: aroundProgram(callgrind) });
  announceCalls(1, START_SECONDS);
  const output = await call();
  announceCalls(0);
  return { instructions: takeWhole(callgrind.folder), sha256: check(output).sha256 };
}

export function countCall({ callgrind, host, ...task }: Jobs["count"]["input"]): Promise<Count> {
  if (host) return countLibrary(task, callgrind, host);
  if (task.source.kind === "python") return countPython(task, callgrind);
  return isOutside(task.source) ? countProgram(task, callgrind) : countHere(task, callgrind);
}
