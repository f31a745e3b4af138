/** Runs Python files. Each gets an interpreter of its own beside the worker, which runs host.py. */
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { aroundHost } from "../../platform/callgrind.js";
import { growth, ownResident, wholeResident } from "../../platform/resident.js";
import { buildCounter, type WithCounter } from "../counter/build.js";
import { hostFor, loadHosted } from "../host.js";
import { hostedAlgorithm } from "../hosted.js";
import { countHosted, weighResident, withCountedFootprint } from "../hosted-measures.js";
import { memoryJob } from "../memory-job.js";
import { Meter } from "../meter.js";
import type { Runtime } from "../runtime.js";
import { LoadError } from "../runtime.js";
import { findPython, inspectPython, type PythonSource, pythonLaunch, withRealInterpreter } from "./launch.js";

async function load(source: PythonSource, meter = new Meter()): Promise<Algorithm> {
  return hostedAlgorithm(source.path, await loadHosted(pythonLaunch(source), meter));
}

export const pythonRuntime: Runtime<WithCounter<PythonSource>> = {
  name: "python",
  timing: "call",
  countsAllocations: false,
  instructionSlack: 0,
  fileNames: /\.py$/,

  async describe(typed, { loadInWorker }) {
    const source = { ...typed, interpreter: findPython() };
    const declared = await loadInWorker(source).catch((error) => {
      // A worker's message has one line. If the import itself fails, this throws Python's whole traceback instead.
      if (error instanceof LoadError && error.status === "error") inspectPython(source);
      throw error;
    });
    return { ...declared, ...inspectPython(source), source };
  },

  dependencies: ({ toolchain }) => ({ memory: toolchain, instructions: toolchain }),

  prepareWeigh: (source, scratch) => ({ ...source, counter: buildCounter(scratch) }),

  prepareCount: (source) => ({ source: withRealInterpreter(source) }),

  load,

  async open(task) {
    const meter = new Meter();
    return memoryJob(task, await load(task.source, meter), meter);
  },

  async weigh(task) {
    // The interpreter starts first, so that its own memory is not charged to the contender.
    const host = hostFor(pythonLaunch(task.source));
    await host.ask({ do: "ready" });
    const runtimeBytes = wholeResident(host.pid);
    const meter = new Meter();
    const before = ownResident(host.pid);
    const algorithm = await load(task.source, meter);
    const loadBytes = growth(ownResident(host.pid) - before);
    const resident = await weighResident(memoryJob(task, algorithm, meter), meter, loadBytes);
    resident.memory.runtimeBytes = runtimeBytes;
    host.stop();
    // Python's own allocator would hide each object from the counter, inside arenas of 1 MiB.
    const launch = pythonLaunch(task.source, "counting_host.py");
    launch.env = { ...launch.env, PYTHONMALLOC: "malloc" };
    return withCountedFootprint(resident, task, algorithm, task.source.counter, launch);
  },

  async count(task, callgrind) {
    const meter = new Meter();
    const job = memoryJob(task, await load(task.source, meter), meter);
    meter.wrapper = aroundHost(callgrind);
    meter.marks = true;
    return countHosted(job, task, callgrind.folder);
  },
};
