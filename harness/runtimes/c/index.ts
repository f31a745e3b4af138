/** Runs C files, and shared libraries from any language. deltabench.h declares the functions that they export. */
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { makeScratch } from "../../../files/scratch.js";
import { aroundHost } from "../../platform/callgrind.js";
import { growth, ownResident } from "../../platform/resident.js";
import { buildCounter, type WithCounter } from "../counter/build.js";
import { hostFor, loadHosted } from "../host.js";
import { hostedAlgorithm } from "../hosted.js";
import { countHosted, throughHost, weighResident, withCountedFootprint } from "../hosted-measures.js";
import { memoryJob } from "../memory-job.js";
import { Meter } from "../meter.js";
import type { Description, Runtime } from "../runtime.js";
import { buildLibrary } from "./compile.js";
import { buildCountHost, countHostLaunch } from "./count-host.js";
import { LIBRARIES, type LibrarySource, pathOf } from "./libraries.js";
import { describeLibrary, ffiOverheadMs, loadLibrary } from "./library.js";

const LIBRARY_HOST = fileURLToPath(new URL("./library-host.js", import.meta.url));

/** A shipped contender that cannot be built is unavailable, where a user's would be an error. */
function describeShipped(source: LibrarySource, name: string, scratch: string): Description {
  const { about, install } = LIBRARIES[name];
  const known = { name, description: about.description, params: about.params, maxInputBytes: about.maxInputBytes };
  try {
    const built = buildLibrary(source, scratch);
    return { ...known, ...built, version: describeLibrary(built.source).version };
  } catch (error) {
    const { message } = error as Error;
    const cause = /error: (.*)/.exec(message)?.[1] ?? message.split(/[;\n]/)[0];
    return { ...known, source, unavailable: `${name} cannot be built (${cause}); to install it: ${install}` };
  }
}

function build(source: LibrarySource, scratch: string): LibrarySource {
  if (!source.shipped) return buildLibrary(source, scratch).source;
  const described = describeShipped(source, source.shipped, scratch);
  if (described.unavailable) throw new Error(described.unavailable);
  return described.source;
}

const load = (source: LibrarySource, meter: Meter): Algorithm =>
  hostedAlgorithm(pathOf(source), loadLibrary(source, meter));

export const cRuntime: Runtime<WithCounter<LibrarySource> & { countHost?: string }> = {
  name: "c",
  timing: "call",
  countsAllocations: false,
  instructionSlack: 0,
  fileNames: /\.(c|so(\.\d+)*|dylib|dll)$/,
  shipped: { heading: "C libraries", names: Object.keys(LIBRARIES) },

  async describe(source, { scratch, loadInWorker }) {
    if (source.shipped) return describeShipped(source, source.shipped, scratch);
    const built = buildLibrary(source, scratch);
    return { ...(await loadInWorker(built.source)), ...built };
  },

  dependencies: ({ source, version, toolchain }) => ({
    size: source.shipped && version,
    memory: toolchain,
    instructions: toolchain,
  }),

  prepareWeigh(source, scratch) {
    const counter = buildCounter(scratch);
    return { ...source, counter, countHost: "library" in counter ? buildCountHost(scratch) : undefined };
  },

  prepareCount: (source, _, scratch) => ({ source: { ...source, countHost: buildCountHost(scratch) } }),

  /** The library gets a process of its own, so that a crash gives a message and what it prints stays out of the patch. */
  async loadWithoutWorker(source) {
    const scratch = makeScratch();
    try {
      const args = [process.execPath, LIBRARY_HOST, JSON.stringify(build(source, scratch))];
      return hostedAlgorithm(pathOf(source), await loadHosted({ title: "its process", args }, new Meter()));
    } finally {
      // Windows cannot remove a library that is loaded.
      if (process.platform !== "win32") rmSync(scratch, { recursive: true, force: true });
    }
  },

  load: async (source, meter = new Meter()) => load(source, meter),

  async open(task) {
    const meter = new Meter();
    return memoryJob(task, load(task.source, meter), meter);
  },

  async weigh(task) {
    // This loads the FFI, whose memory is not the contender's.
    ffiOverheadMs();
    const meter = new Meter();
    const before = ownResident();
    const algorithm = load(task.source, meter);
    const loadBytes = growth(ownResident() - before);
    const resident = await weighResident(memoryJob(task, algorithm, meter), meter, loadBytes);
    const launch = countHostLaunch(algorithm, task, [task.source.countHost ?? ""]);
    return withCountedFootprint(resident, task, algorithm, task.source.counter, launch);
  },

  count(task, callgrind) {
    const command = [...aroundHost(callgrind), task.source.countHost ?? ""];
    const algorithm = load(task.source, new Meter());
    const host = hostFor(countHostLaunch(algorithm, task, command));
    return countHosted(memoryJob(task, throughHost(algorithm, task, host)), task, callgrind.folder);
  },
};
