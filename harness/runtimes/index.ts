/** The runtimes. A new language is a folder beside these, and an entry in the list. */
import { cRuntime } from "./c/index.js";
import { commandRuntime } from "./command/index.js";
import type { Source } from "./contender.js";
import { javaScriptRuntime } from "./javascript/index.js";
import { pythonRuntime } from "./python/index.js";
import type { Runtime } from "./runtime.js";

export const RUNTIMES: Runtime[] = [javaScriptRuntime, cRuntime, pythonRuntime, commandRuntime];

export const SHIPPED_NAMES = RUNTIMES.flatMap(({ shipped }) => shipped?.names ?? []);

export function runtimeOf(source: Source): Runtime {
  const runtime = RUNTIMES.find(({ name }) => name === source.runtime);
  if (!runtime) throw new Error(`there is no runtime named ${source.runtime}`);
  return runtime;
}

export function shippedSource(name: string): Source | undefined {
  const runtime = RUNTIMES.find(({ shipped }) => shipped?.names.includes(name));
  return runtime && { runtime: runtime.name, shipped: name };
}

export const isContenderFile = (path: string): boolean => RUNTIMES.some(({ fileNames }) => fileNames?.test(path));

/** A file that no runtime recognises is imported as a JavaScript module. */
export function sourceOfFile(path: string): Source {
  const runtime = RUNTIMES.find(({ fileNames }) => fileNames?.test(path)) ?? javaScriptRuntime;
  return { runtime: runtime.name, path };
}
