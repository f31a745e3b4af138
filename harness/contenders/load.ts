/** Turns a source into an algorithm. This runs users' code, so while measuring it is only ever called in a worker. */
import { pathToFileURL } from "node:url";
import type { Algorithm } from "../../algorithms/algorithm.js";
import { BUILT_INS } from "../../algorithms/built-ins.js";
import { compose } from "../../algorithms/compose.js";
import { commandAlgorithm, Meter } from "./command.js";
import { enterCopy, isFenced, raiseFence } from "./fence.js";
import { adaptMatcher, type UserMatcher } from "./matcher-module.js";
import type { Source } from "./source.js";
import { TOOLS } from "./tools.js";

let typeScriptReady = false;

/** Starts the loader that a source needs. What this costs is the harness's, not the contender's. */
export async function startLoader(source: Source): Promise<void> {
  if (source.kind !== "module") return;
  // The TypeScript loader takes its tsconfig.json from the working folder, so that changes first.
  if (isFenced(source)) enterCopy(source.fence);
  if (/\.[cm]?tsx?$/.test(source.path) && !typeScriptReady) {
    // Both hooks, because a .ts file outside a "type": "module" package is loaded as CommonJS.
    (await import("tsx/esm/api")).register();
    (await import("tsx/cjs/api")).register();
    typeScriptReady = true;
  }
  if (isFenced(source)) raiseFence(source.fence);
}

async function importDefault(path: string): Promise<unknown> {
  const loaded = (await import(pathToFileURL(path).href)) as { default?: { default?: unknown } };
  return loaded.default?.default ?? loaded.default;
}

async function loadModule(path: string): Promise<Algorithm> {
  const exported = (await importDefault(path)) as Partial<Algorithm & UserMatcher> | undefined;
  if (typeof exported?.encode === "function" && typeof exported.decode === "function") return exported as Algorithm;
  if (typeof exported?.match === "function") return compose(adaptMatcher(exported as UserMatcher));
  throw new Error("its default export must have a name, and either encode and decode functions or a match function");
}

export async function loadAlgorithm(source: Source, meter = new Meter()): Promise<Algorithm> {
  switch (source.kind) {
    case "built-in":
      return BUILT_INS.filter(({ name }) => name === source.name)[0];
    case "module":
      await startLoader(source);
      return loadModule(source.path);
    case "tool":
      return commandAlgorithm(TOOLS[source.name], undefined, meter);
    case "command":
      return commandAlgorithm(() => source.definition, source.folder, meter);
  }
}
