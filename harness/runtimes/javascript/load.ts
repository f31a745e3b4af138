/** Loads a built-in, or imports a user's JavaScript or TypeScript module. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Algorithm, BuiltIn } from "../../../algorithms/algorithm.js";
import { BUILT_INS } from "../../../algorithms/built-ins.js";
import { compose } from "../../../algorithms/compose.js";
import { enterCopy, guardImports } from "../base-isolation.js";
import { NOT_A_CONTENDER, type Source } from "../contender.js";
import { adaptMatcher, type UserMatcher } from "./matcher-module.js";

let typeScriptReady = false;

const isTypeScript = ({ path = "" }: Source): boolean => /\.[cm]?tsx?$/.test(path);

async function startLoader(source: Source): Promise<void> {
  // The TypeScript loader takes its tsconfig.json from the working folder, so that changes first.
  if (source.isolation) enterCopy(source.isolation);
  if (isTypeScript(source) && !typeScriptReady) {
    // Both hooks, because a .ts file outside a "type": "module" package is loaded as CommonJS.
    (await import("tsx/esm/api")).register();
    (await import("tsx/cjs/api")).register();
    typeScriptReady = true;
  }
  if (source.isolation) guardImports(source.isolation);
}

async function importDefault(path: string): Promise<unknown> {
  const loaded = (await import(pathToFileURL(path).href)) as { default?: { default?: unknown } };
  return loaded.default?.default ?? loaded.default;
}

/** Imports two empty files in the module's language, so that the memory of the loader and its compiler is not charged to it. */
export async function warmLoader(source: Source): Promise<void> {
  await startLoader(source);
  // A new path each time, or the compiler's cache would answer.
  const folder = mkdtempSync(join(tmpdir(), "loader-"));
  const language = isTypeScript(source) ? "ts" : "js";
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

export function findBuiltIn({ shipped }: Source): BuiltIn | undefined {
  return BUILT_INS.find(({ name }) => name === shipped);
}

export async function loadJavaScript(source: Source): Promise<Algorithm> {
  const builtIn = findBuiltIn(source);
  if (builtIn) return builtIn;
  await startLoader(source);
  return loadModule(source.path ?? "");
}
