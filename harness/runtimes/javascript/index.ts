/** Runs the built-in algorithms, and users' JavaScript and TypeScript modules, inside the worker. */
import { BUILT_INS } from "../../../algorithms/built-ins.js";
import { VERSION } from "../../../record/version.js";
import { memoryJob } from "../memory-job.js";
import type { Runtime } from "../runtime.js";
import { countJavaScript, prepareCount } from "./count.js";
import { fingerprintBuiltIns, fingerprintModule } from "./fingerprint.js";
import { findBuiltIn, loadJavaScript } from "./load.js";
import { nodeDependencies } from "./versions.js";
import { weighJavaScript } from "./weigh.js";

export const javaScriptRuntime: Runtime = {
  name: "javascript",
  timing: "call",
  countsAllocations: true,
  // The allocator's state moves a count by about a thousand, which is 1% of a very short call.
  instructionSlack: 2000,
  fileNames: /\.[cm]?[jt]sx?$/,
  shipped: { heading: "Algorithms", names: BUILT_INS.map(({ name }) => name) },

  async describe(source, { loadInWorker }) {
    const builtIn = findBuiltIn(source);
    if (!builtIn) return { ...(await loadInWorker(source)), source, code: await fingerprintModule(source.path ?? "") };
    const { name, description, params, maxInputBytes, baseline, wasm } = builtIn;
    const about = { name, description, params, maxInputBytes, baseline, wasm };
    return { ...about, source, unavailable: builtIn.unavailable?.(), version: VERSION, code: fingerprintBuiltIns() };
  },

  validate: (source, params) => findBuiltIn(source)?.validate?.(params),
  dependencies: nodeDependencies,
  prepareCount,
  load: loadJavaScript,
  open: async (task) => memoryJob(task, await loadJavaScript(task.source)),
  weigh: weighJavaScript,
  count: countJavaScript,
};
