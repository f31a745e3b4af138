/** Turns a source into an algorithm. This runs users' code, so while measuring it is only ever called in a worker. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { BUILT_INS } from "../../../algorithms/built-ins.js";
import { compose } from "../../../algorithms/compose.js";
import { enterCopy, guardImports, isIsolated } from "../base-isolation.js";
import { loadLibrary } from "../c/library.js";
import { commandAlgorithm } from "../command/definition.js";
import { TOOLS } from "../command/tools.js";
import { NOT_A_CONTENDER, type Source } from "../contender.js";
import { loadHosted } from "../host.js";
import { hostedAlgorithm } from "../hosted.js";
import { Meter } from "../meter.js";
import { pythonLaunch } from "../python/launch.js";
import { adaptMatcher, type UserMatcher } from "./matcher-module.js";

let typeScriptReady = false;

const TYPESCRIPT = /\.[cm]?tsx?$/;
type ModuleSource = Source & { kind: "module" };

async function startLoader(source: ModuleSource): Promise<void> {
  // The TypeScript loader takes its tsconfig.json from the working folder, so that changes first.
  if (isIsolated(source)) enterCopy(source.isolation);
  if (TYPESCRIPT.test(source.path) && !typeScriptReady) {
    // Both hooks, because a .ts file outside a "type": "module" package is loaded as CommonJS.
    (await import("tsx/esm/api")).register();
    (await import("tsx/cjs/api")).register();
    typeScriptReady = true;
  }
  if (isIsolated(source)) guardImports(source.isolation);
}

async function importDefault(path: string): Promise<unknown> {
  const loaded = (await import(pathToFileURL(path).href)) as { default?: { default?: unknown } };
  return loaded.default?.default ?? loaded.default;
}

/** Loads files of the same kind first, so that starting the loader and its compiler is not charged to the module. */
export async function warmLoader(source: ModuleSource): Promise<void> {
  await startLoader(source);
  // A new path each time, or the compiler's cache would answer.
  const folder = mkdtempSync(join(tmpdir(), "loader-"));
  const language = TYPESCRIPT.test(source.path) ? "ts" : "js";
  const [imported, required] = [join(folder, `a.m${language}`), join(folder, `b.c${language}`)];
  writeFileSync(imported, "export default 0;");
  writeFileSync(required, "module.exports = 0;");
  await importDefault(imported);
  createRequire(imported)(required);
  rmSync(folder, { recursive: true });
}

async function loadModule(path: string): Promise<Algorithm> {
  const exported = (await importDefault(path)) as Partial<Algorithm & UserMatcher> | undefined;
  if (typeof exported?.encode === "function" && typeof exported.decode === "function") return exported as Algorithm;
  if (typeof exported?.match === "function") return compose(adaptMatcher(exported as UserMatcher));
  throw new Error(NOT_A_CONTENDER);
}

export async function loadAlgorithm(source: Source, meter = new Meter()): Promise<Algorithm> {
  switch (source.kind) {
    case "built-in":
      return BUILT_INS.filter(({ name }) => name === source.name)[0];
    case "module":
      await startLoader(source);
      return loadModule(source.path);
    case "library":
      return hostedAlgorithm(source.path, loadLibrary(source, meter));
    case "python":
      return hostedAlgorithm(source.path, await loadHosted(pythonLaunch(source), meter));
    case "tool":
      return commandAlgorithm(TOOLS[source.name], undefined, meter);
    case "command":
      return commandAlgorithm(() => source.definition, source.folder, meter);
  }
}
