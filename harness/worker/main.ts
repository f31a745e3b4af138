/** A worker: the child process in which contenders are measured. It handles one request at a time. */
import { LimitError } from "../../algorithms/errors.js";
import { InputError } from "../../files/errors.js";
import { runtimeOf } from "../runtimes/index.js";
import { OutOfMemory } from "../runtimes/process-failure.js";
import { announceCalls, sendToHarness } from "../runtimes/time-limit.js";
import type { Failure, Reply, RequestName, Requests, WorkerMessage } from "./protocol.js";
import { compressWhole, decodeOnce, encodeOnce } from "./sizes.js";
import { takeSample, timeFirst, warmUp } from "./timing.js";

const handlers: { [Name in RequestName]: (input: Requests[Name]["input"]) => Promise<Requests[Name]["output"]> } = {
  ready: async () => true,
  async describe({ source }) {
    const { name, description, version, params, maxInputBytes, baseline, wasm, validate } =
      await runtimeOf(source).load(source);
    return { name, description, version, params, maxInputBytes, baseline, wasm, validates: validate !== undefined };
  },
  async validate({ source, params }) {
    const algorithm = await runtimeOf(source).load(source);
    announceCalls(1);
    return params.map((each) => String(algorithm.validate?.(each) || "") || undefined);
  },
  encode: encodeOnce,
  decode: decodeOnce,
  compress: compressWhole,
  weigh: (task) => runtimeOf(task.source).weigh(task),
  count: ({ callgrind, ...task }) => runtimeOf(task.source).count(task, callgrind),
  time: timeFirst,
  warm: warmUp,
  sample: takeSample,
};

const ALLOCATION_FAILURE =
  /allocation failed|(could not|cannot) allocate (wasm )?memory|unable to grow instance memory/i;

function reply(content: Reply<unknown>): void {
  sendToHarness?.({ deltabench: "reply", reply: content } satisfies WorkerMessage);
}

function fail(error: unknown): void {
  const message = error instanceof Error ? error.message || error.name : String(error);
  let status: Failure["status"] = "error";
  // `instanceof` would fail, because a module may have its own copy of the class.
  if (error instanceof Error && error.name === LimitError.name) status = "unavailable";
  if (error instanceof OutOfMemory || ALLOCATION_FAILURE.test(message)) status = "out-of-memory";
  reply({ ok: false, status, message, fatal: error instanceof InputError });
}

process.on("message", <Name extends RequestName>({ name, input }: { name: Name; input: Requests[Name]["input"] }) => {
  handlers[name](input)
    .then((value) => reply({ ok: true, value }))
    .catch(fail);
});
process.on("uncaughtException", fail);
process.on("disconnect", () => process.exit(0));
