/** Compiles a C file to a shared library, and hashes the files that went into it. */

import { realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../../files/errors.js";
import { makeScratch } from "../../../files/scratch.js";
import { findCompiler, runCompiler } from "../../platform/compiler.js";
import { firstLineOf } from "../../platform/programs.js";
import { commandIn, fingerprintFiles, homebrewFlags, wordsOf } from "../../platform/toolchain.js";
import { type BaseIsolation, isInWorkTree, redirectPaths, workTreeName } from "../base-isolation.js";
import { shippedFile } from "../shipped-file.js";
import type { LibrarySource } from "./libraries.js";
import { binaryOf, LIBRARIES, pathOf } from "./libraries.js";
import { isLinkFailure, LDLIBS_HINT, missingLinks, STRICT_LINK, SYSTEM_LIBRARIES } from "./linking.js";

export interface Built {
  source: LibrarySource;
  code: string;
  toolchain?: string;
}

const HEADER = shippedFile("c/deltabench.h");
/** Without -fno-semantic-interposition, GCC does not inline a library's public functions, so they run slower than in a program. */
const SHARED = ["-shared", "-fPIC", ...(process.platform === "linux" ? ["-fno-semantic-interposition"] : [])];

function compileOrExplain(command: string[], cwd: string): string {
  return runCompiler(command, cwd, (output) =>
    isLinkFailure(output) ? `it does not link:\n${output}\n${LDLIBS_HINT}` : `it does not compile:\n${output}`,
  );
}

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === true;

/** Reads the files from the make rules that the compiler prints for -M. */
function prerequisites(rules: string, cwd: string): string[] {
  const words = rules.replace(/\\\r?\n/g, " ").match(/(?:\\ |\S)+/g) ?? [];
  return words.map((word) => resolve(cwd, word.replace(/\\([ #])|\$(\$)/g, "$1$2"))).filter(isFile);
}

/** The files that the flags name outright, and the libraries that -l finds through -L. */
function linkedFiles(flags: string[], cwd: string): string[] {
  const valuesOf = (option: string): string[] =>
    flags.flatMap((flag, i) => (flag.startsWith(option) ? [flag.slice(2) || (flags[i + 1] ?? "")] : []));
  const libraries = valuesOf("-L").flatMap((folder) =>
    valuesOf("-l").flatMap((name) => ["a", "so", "dylib"].map((ending) => join(folder, `lib${name}.${ending}`))),
  );
  const named = flags.filter((flag) => !flag.startsWith("-"));
  return [...named, ...libraries].map((path) => resolve(cwd, path)).filter(isFile);
}

function refuseWorkTree(files: string[], isolation: BaseIsolation): void {
  const workTreeFile = files
    .map((path) => realpathSync(path))
    .find((path) => path !== HEADER && isInWorkTree(path, isolation));
  if (workTreeFile)
    throw new InputError(
      `the base would use the work tree's ${workTreeName(workTreeFile, isolation)}; name it by a relative path`,
    );
}

function compile(source: LibrarySource, scratch: string): Built {
  const { isolation } = source;
  const cwd = isolation?.folder ?? process.cwd();
  const compiler = findCompiler();
  const typedFlags = wordsOf("CFLAGS", "-O2");
  // LDLIBS is meant for the user's C files, so shipped contenders ignore it.
  const typedLibraries = source.shipped ? [LIBRARIES[source.shipped].link] : wordsOf("LDLIBS");
  const [flags, libraries] = [typedFlags, typedLibraries].map((words) =>
    words.map((word) => (isolation ? redirectPaths(word, isolation) : word)),
  );
  const folder = makeScratch(scratch, "library-");
  const binary = join(folder, process.platform === "win32" ? "contender.dll" : "contender.so");
  const command = [...compiler, ...SHARED, ...flags, "-I", dirname(HEADER), pathOf(source)];
  compileOrExplain(
    [...command, ...STRICT_LINK, "-o", binary, ...libraries, ...homebrewFlags(), ...SYSTEM_LIBRARIES],
    cwd,
  );

  const filesBy = (option: string): string[] => [
    pathOf(source),
    ...prerequisites(compileOrExplain([...command, option, "-w", ...libraries, ...homebrewFlags()], cwd), cwd),
    ...linkedFiles([...flags, ...libraries], cwd),
  ];
  // Unlike -MM, -M also lists files that are included as system headers.
  if (isolation) refuseWorkTree(filesBy("-M"), isolation);
  const typed = [...commandIn("CC", "cc").typed, ...typedFlags, ...typedLibraries].join(" ");
  const toolchain = `${typed} (${firstLineOf([...compiler, "--version"]) ?? "unknown version"})`;
  return { source: { ...source, binary }, toolchain, code: fingerprintFiles(filesBy("-MM"), toolchain) };
}

/** What is compiled goes into `scratch`. A library that is built already is taken as it is. */
export function buildLibrary(source: LibrarySource, scratch: string): Built {
  const built = pathOf(source).endsWith(".c")
    ? compile(source, scratch)
    : { source, code: fingerprintFiles([pathOf(source)]) };
  const missing = source.shipped ? undefined : missingLinks(binaryOf(built.source));
  if (missing) throw new InputError(missing);
  return built;
}
