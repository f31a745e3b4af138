/** The shell commands that make and apply one patch. */
import { realpathSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Pair } from "../../../corpus/pair.js";
import { quoteShell } from "../../../files/escape.js";
import { findProgram } from "../../platform/programs.js";
import { commandLines, PLACEHOLDER } from "../../runtimes/command/definition.js";
import { TOOLS } from "../../runtimes/command/tools.js";
import type { Config } from "../../runtimes/contender.js";
import { COMPRESSOR_SPEC, isProgram } from "./candidates.js";

const MAIN = fileURLToPath(new URL("../../cli/main.js", import.meta.url));

export interface Recipe {
  config: Config;
  /** The releases as the user has them. */
  pair: Pair;
  unpack: boolean;
  asTar: boolean;
  compressed: boolean;
  /** Run the program itself, and not `deltabench encode` and `decode`. */
  standalone: boolean;
  /** Check old's SHA-256 first. */
  checksOld: boolean;
}

export interface Commands {
  make: string;
  apply: string;
  /** The file that `make` writes, in the current folder. */
  patch: string;
  /** The file or folder that `apply` writes, in the current folder. */
  out: string;
}

/** Relative if the path is below the current folder. It never looks like a flag. */
function shortPath(path: string): string {
  const below = relative("", path);
  if (below === "" || below.split(sep)[0] === ".." || isAbsolute(below)) return path;
  return below.startsWith("-") ? `./${below}` : below;
}

/** How the user's shell can start this very copy of deltabench. */
function launcher(): string {
  const found = findProgram("deltabench");
  if (!found || realpathSync(found) !== realpathSync(MAIN)) return `node ${quoteShell(MAIN)}`;
  // npm puts such a folder on PATH only for the command that it runs.
  return found.split(sep).includes("node_modules") ? "npx deltabench" : "deltabench";
}

/** Whether the program's own command lines can patch these files. No program takes a folder. */
export function canStandAlone(config: Config, { old, new: next }: Pair): boolean {
  const define = isProgram(config) ? TOOLS[config.contender.source.shipped ?? ""] : undefined;
  return (
    define !== undefined && !old.folder && !next.folder && !(define(config.params).refusesEmpty && old.bytes === 0)
  );
}

function programCommands({ config: { contender, params }, pair }: Recipe, files: Record<string, string>): string[] {
  const define = TOOLS[contender.source.shipped ?? ""];
  return [
    commandLines(define(params, { old: pair.old.bytes, new: pair.new.bytes }), "encode", params),
    commandLines(define(params, { old: pair.old.bytes, new: 0 }), "decode", params),
  ].map((lines) => lines.join(" && ").replace(PLACEHOLDER, (_, key: string) => quoteShell(files[key])));
}

function ownCommands({ config, pair, unpack, asTar, compressed }: Recipe, files: Record<string, string>): string[] {
  // With none of these flags, encode keeps a folder's own modes and names the file in a git patch, unlike `run`.
  const wouldDiffer = !unpack && !asTar && (pair.old.folder || String(config.params.format).startsWith("git-binary"));
  const flags = [
    ...["-a", config.spec],
    ...(unpack ? ["--unpack"] : []),
    ...(asTar ? ["--as-tar"] : []),
    ...(compressed || wouldDiffer ? ["--compressor", compressed ? COMPRESSOR_SPEC : "none"] : []),
  ];
  return [
    ["encode", files.old, files.new, files.patch],
    ["decode", files.old, files.patch, files.out],
  ].map((words) => `${launcher()} ${[...words, ...flags].map(quoteShell).join(" ")}`);
}

/** Reading old from standard input keeps its name, which may hold any character, out of the checksum's line. */
function checksumCommand(path: string, sha256: string): string {
  const program = !findProgram("sha256sum") && findProgram("shasum") ? "shasum -a 256" : "sha256sum";
  return `{ ${program} < ${quoteShell(path)} | grep -q ${sha256} || ! echo 'wrong old file' >&2; }`;
}

export function shellCommands(recipe: Recipe): Commands {
  const { old, new: next } = recipe.pair;
  const nameOf = (version: string): string =>
    (recipe.unpack ? version.replace(/(\.(tar|t?gz|t?bz2|t?xz|t?zst|zip))+$/i, "") : version).replaceAll("/", "-");
  const patch = `from-${nameOf(old.version)}.patch`;
  const out = `patched-${nameOf(next.version)}`;
  const files = { old: shortPath(old.path), new: shortPath(next.path), patch, out, signature: `${patch}.signature` };
  const [make, decode] = (recipe.standalone ? programCommands : ownCommands)(recipe, files);
  const apply = recipe.checksOld ? `${checksumCommand(files.old, old.sha256)} && ${decode}` : decode;
  return { make, apply, patch, out };
}
