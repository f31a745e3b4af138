/** Runs outside programs: those that deltabench knows, in tools.ts, and those that a config file declares. */
import { fillParams } from "../../../algorithms/params.js";
import { aroundProgram, takeWhole } from "../../platform/callgrind.js";
import { findGnuTime } from "../../platform/programs.js";
import type { Source } from "../contender.js";
import { buildCounter, type WithCounter } from "../counter/build.js";
import { countMemory, footprintOf } from "../counter/counter.js";
import type { Job, Task } from "../job.js";
import { memoryJob } from "../memory-job.js";
import { Meter } from "../meter.js";
import type { Description, Runtime } from "../runtime.js";
import { announceCalls, VALGRIND_START_SECONDS, WEIGHING_SLOWDOWN } from "../time-limit.js";
import { commandLines, type DeclaredCommand, type Define } from "./definition.js";
import { fileJob } from "./file-job.js";
import { inspectCommand } from "./inspect.js";
import { Program } from "./program.js";
import { TOOLS } from "./tools.js";

type CommandSource = WithCounter<Source> & Partial<DeclaredCommand>;

export const declaredSource = (command: DeclaredCommand): Source => ({ runtime: "command", ...command });

function defineOf({ shipped = "", definition }: CommandSource): Define {
  return definition ? () => definition : TOOLS[shipped];
}

const programOf = (source: CommandSource, meter: Meter): Program => new Program(defineOf(source), source.folder, meter);

function describe(source: CommandSource): Description {
  const define = defineOf(source);
  const definition = define(fillParams(define({})));
  const { name, description, params, maxInputBytes, baseline } = definition;
  return { name, description, params, maxInputBytes, baseline, source, ...inspectCommand(definition, source.folder) };
}

/** A folder is patched file by file, and the patches are packed together in memory. */
function open(task: Task<CommandSource>, meter: Meter): Job {
  const program = programOf(task.source, meter);
  return task.old.folder ? memoryJob(task, program.asAlgorithm(), meter) : fileJob(task, program);
}

export const commandRuntime: Runtime<CommandSource> = {
  name: "command",
  timing: "process",
  countsAllocations: false,
  instructionSlack: 0,
  shipped: { heading: "Outside programs", names: Object.keys(TOOLS) },

  describe: async (source) => describe(source),

  commandLines: (source, params, sizes) => [
    ...commandLines(defineOf(source)(params, sizes), "encode", params),
    ...commandLines(defineOf(source)(params, { ...sizes, new: 0 }), "decode", params),
  ],

  // A declared command is the thing under test, so its own version is not a dependency.
  dependencies: ({ source, version }) =>
    source.shipped ? { size: version, memory: version, instructions: version } : {},

  prepareWeigh: (source, scratch) => ({ ...source, counter: buildCounter(scratch) }),

  async loadWithoutWorker(source) {
    const { unavailable } = describe(source);
    if (unavailable) throw new Error(unavailable);
    return this.load(source);
  },

  load: async (source, meter = new Meter()) => programOf(source, meter).asAlgorithm(),

  open: async (task) => open(task, new Meter()),

  async weigh(task) {
    const meter = new Meter();
    meter.timeProgram = findGnuTime();
    const job = open(task, meter);
    announceCalls(WEIGHING_SLOWDOWN);
    const output = await job.call();
    announceCalls(0);
    const { sha256 } = job.check(output);
    const { peakBytes, timeProgram } = meter;
    // The counter would add to the peak, so it gets a run of its own.
    meter.timeProgram = undefined;
    const tally = await countMemory(task.source.counter, (counter) => {
      meter.counter = counter;
      return job.call();
    });
    // A program's peak includes its code and libc. Where the count fails, those cannot be told from the rest.
    const footprint = footprintOf(tally, peakBytes, tally.runtimeBytes);
    const runtimeBytes =
      footprint.footprintBy === "resident" || !tally.runtimeBytes
        ? undefined
        : Math.min(tally.runtimeBytes, peakBytes ?? Infinity);
    const warning =
      "Outside programs' resident memory is not measured, so nothing checks their footprints: that needs GNU time (apt install time).";
    return {
      sha256,
      memory: { peakBytes, runtimeBytes, ...footprint },
      warning: timeProgram ? undefined : warning,
    };
  },

  /** Counts every process of every step, from its start. */
  async count(task, callgrind) {
    const meter = new Meter();
    meter.wrapper = aroundProgram(callgrind);
    const job = open(task, meter);
    announceCalls(1, VALGRIND_START_SECONDS);
    const output = await job.call();
    announceCalls(0);
    return { instructions: takeWhole(callgrind.folder), sha256: job.check(output).sha256 };
  },
};
