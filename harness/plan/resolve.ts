import { existsSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { resolve as resolveImport } from "import-meta-resolve";
import { BUILT_INS } from "../../algorithms/built-ins.js";
import { suggest } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import { relativeTo } from "../../files/json-file.js";
import { shippedSource } from "../runtimes/c/libraries.js";
import type { CommandDefinition } from "../runtimes/command/definition.js";
import { TOOLS } from "../runtimes/command/tools.js";
import { NOT_A_CONTENDER, type Source } from "../runtimes/contender.js";
import { LIBRARIES } from "../runtimes/shipped.js";

/** Where a name is looked up: the folder that paths are relative to, and the commands that a config file declares. */
export interface Scope {
  folder: string;
  commands: { definition: CommandDefinition; folder: string }[];
}

const BUILT_IN_NAMES = BUILT_INS.map(({ name }) => name);
/** No contender of a user's may have these. The list never grows: a later built-in's name may be a user's already. */
export const RESERVED_NAMES = [
  ..."fossil dez rsync vcdiff wharf git webrun myers optimal gzip brotli".split(" "),
  ..."xdelta3 rdiff bsdiff zstd hdiffz fossil-scm".split(" "),
];

const LIBRARY = /\.(c|so(\.\d+)*|dylib|dll)$/;

function sourceAt(path: string): Source {
  if (LIBRARY.test(path)) return { kind: "library", path };
  return path.endsWith(".py") ? { kind: "python", path } : { kind: "module", path };
}

function findPackage(name: string, folder: string): string | undefined {
  try {
    const url = resolveImport(name, pathToFileURL(join(folder, "index.js")).href);
    return existsSync(fileURLToPath(url)) ? fileURLToPath(url) : undefined;
  } catch {
    return undefined;
  }
}

function ourSource(name: string): Source | undefined {
  if (Object.hasOwn(TOOLS, name)) return { kind: "tool", name };
  if (BUILT_IN_NAMES.includes(name)) return { kind: "built-in", name };
  return Object.hasOwn(LIBRARIES, name) ? shippedSource(name) : undefined;
}

export function findSource(name: string, { folder, commands }: Scope): Source {
  const declared = commands.find(({ definition }) => definition.name === name);
  if (declared) return { kind: "command", ...declared };
  const ours = ourSource(name);
  if (ours && RESERVED_NAMES.includes(name)) return ours;
  const local = relativeTo(folder, name);
  const looksLikePath = /^[./\\]|\.([cm]?[jt]sx?|py)$/.test(name) || LIBRARY.test(name);
  const path =
    looksLikePath && statSync(local, { throwIfNoEntry: false })?.isFile() ? local : findPackage(name, folder);
  if (path && statSync(path).isFile()) return sourceAt(path);
  if (ours) return ours;
  if (looksLikePath) throw new InputError(`cannot read the module ${name}: no such file (looked for ${local})`);
  const known = [
    ...BUILT_IN_NAMES,
    ...Object.keys(TOOLS),
    ...Object.keys(LIBRARIES),
    ...commands.map(({ definition }) => definition.name),
  ];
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

/** Where a name is not reserved, a user's package comes before ours, unless it is some other library of that name. */
export async function openSource<T>(name: string, scope: Scope, open: (source: Source) => Promise<T>): Promise<T> {
  const source = findSource(name, scope);
  try {
    return await open(source);
  } catch (error) {
    const { message } = error as Error;
    if (!message.includes(NOT_A_CONTENDER)) throw error;
    const ours = ourSource(name);
    if (ours) return open(ours);
    throw new InputError(`${message}.\n${adapterAdvice(name, scope)}`);
  }
}
