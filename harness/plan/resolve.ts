/** Finds the code that the name in a spec stands for. */
import { existsSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { resolve as resolveImport } from "import-meta-resolve";
import { suggest } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import { relativeTo } from "../../files/json-file.js";
import type { DeclaredCommand } from "../runtimes/command/definition.js";
import { declaredSource } from "../runtimes/command/index.js";
import { NOT_A_CONTENDER, type Source } from "../runtimes/contender.js";
import { isContenderFile, SHIPPED_NAMES, shippedSource, sourceOfFile } from "../runtimes/index.js";

/** Where a name is looked up: the folder that paths are relative to, and the commands that a config file declares. */
export interface Scope {
  folder: string;
  commands: DeclaredCommand[];
}

/** Names that a user's contender may not have. The list never grows, because a user may already have a newer built-in's name. */
export const RESERVED_NAMES = [
  ..."fossil dez rsync vcdiff wharf git webrun myers optimal gzip brotli".split(" "),
  ..."xdelta3 rdiff bsdiff zstd hdiffz fossil-scm".split(" "),
];

function findPackage(name: string, folder: string): string | undefined {
  try {
    const url = resolveImport(name, pathToFileURL(join(folder, "index.js")).href);
    return existsSync(fileURLToPath(url)) ? fileURLToPath(url) : undefined;
  } catch {
    return undefined;
  }
}

export function findSource(name: string, { folder, commands }: Scope): Source {
  const declared = commands.find(({ definition }) => definition.name === name);
  if (declared) return declaredSource(declared);
  const ours = shippedSource(name);
  if (ours && RESERVED_NAMES.includes(name)) return ours;
  const local = relativeTo(folder, name);
  const looksLikePath = /^[./\\]/.test(name) || isContenderFile(name);
  const path =
    looksLikePath && statSync(local, { throwIfNoEntry: false })?.isFile() ? local : findPackage(name, folder);
  if (path && statSync(path).isFile()) return sourceOfFile(path);
  if (ours) return ours;
  if (looksLikePath) throw new InputError(`cannot read the module ${name}: no such file (looked for ${local})`);
  const known = [...SHIPPED_NAMES, ...commands.map(({ definition }) => definition.name)];
  throw new InputError(`unknown algorithm "${name}". ${suggest(name, known)}`);
}

function adapterAdvice(name: string, { folder }: Scope): string {
  const local = relativeTo(folder, name);
  const isFile = statSync(local, { throwIfNoEntry: false })?.isFile();
  const specifier = isFile ? `./${relative(".", local).replaceAll(sep, "/")}` : name;
  return `To measure a library, save this as adapter.mjs with the names of its own functions, and pass -a ./adapter.mjs:

  import { makePatch, applyPatch } from ${JSON.stringify(specifier)};
  export default {
    name: "mine",
    encode: (old, next) => makePatch(old, next),
    decode: (old, patch) => applyPatch(old, patch),
  };

Both functions take and return Uint8Arrays, and may be async.`;
}

/** Finds a contender and opens it. A user's package comes before a shipped contender of the same name, unless that name is
 * reserved, or the package turns out not to be a contender. */
export async function openSource<T>(name: string, scope: Scope, open: (source: Source) => Promise<T>): Promise<T> {
  const source = findSource(name, scope);
  try {
    return await open(source);
  } catch (error) {
    const { message } = error as Error;
    if (!message.includes(NOT_A_CONTENDER)) throw error;
    const ours = shippedSource(name);
    if (ours) return open(ours);
    throw new InputError(`${message}.\n${adapterAdvice(name, scope)}`);
  }
}
