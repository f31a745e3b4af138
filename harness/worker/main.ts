/** A worker process: the only place where contenders run. It does the jobs that it is sent, one at a time. */
import { LimitError } from "../../algorithms/errors.js";
import { InputError } from "../../files/errors.js";
import { OutOfMemory } from "../runtimes/command/step.js";
import { countCall } from "../runtimes/javascript/count.js";
import { loadAlgorithm } from "../runtimes/javascript/load.js";
import { measureMemory } from "../runtimes/javascript/weigh.js";
import { announceCalls, tell } from "../runtimes/time-limit.js";
import type { Failure, JobName, Jobs } from "./protocol.js";
import { compressWhole, decodeOnce, encodeOnce } from "./sizes.js";
import { takeTurn, timeFirst, warmUp } from "./timing.js";

const handlers: { [Name in JobName]: (input: Jobs[Name]["input"]) => Promise<Jobs[Name]["output"]> } = {
  ready: async () => true,
  async describe({ source }) {
    const { name, description, version, params, maxInputBytes, baseline, wasm, validate } = await loadAlgorithm(source);
    return { name, description, version, params, maxInputBytes, baseline, wasm, validates: validate !== undefined };
  },
  async validate({ source, params }) {
    const algorithm = await loadAlgorithm(source);
    announceCalls(1);
    return params.map((each) => String(algorithm.validate?.(each) || "") || undefined);
  },
  count: countCall,
  encode: encodeOnce,
  decode: decodeOnce,
  compress: compressWhole,
  time: timeFirst,
  warm: warmUp,
  again: takeTurn,
  memory: measureMemory,
};

function fail(error: unknown): void {
  const message = error instanceof Error ? error.message || error.name : String(error);
  let status: Failure["status"] = "error";
  // By name, since a module may have its own copy of the class.
  if (error instanceof Error && error.name === LimitError.name) status = "unavailable";
  if (
    error instanceof OutOfMemory ||
    /allocation failed|(could not|cannot) allocate (wasm )?memory|unable to grow instance memory/i.test(message)
  )
    status = "out-of-memory";
  tell({ deltabench: "reply", reply: { ok: false, status, message, fatal: error instanceof InputError } });
}

process.on("message", <Name extends JobName>({ name, input }: { name: Name; input: Jobs[Name]["input"] }) => {
  handlers[name](input)
    .then((value) => tell({ deltabench: "reply", reply: { ok: true, value } }))
    .catch(fail);
});
process.on("uncaughtException", fail);
process.on("disconnect", () => process.exit(0));
