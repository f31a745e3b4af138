/** Reads the compiler and the interpreter from the environment, as make does. */
import { existsSync } from "node:fs";
import { digestFile, sha256 } from "../../files/read.js";
import { findProgram } from "./programs.js";

/** Splits an environment variable into words, without a shell. Quotes keep spaces inside a word. */
export function wordsOf(variable: string, fallback = ""): string[] {
  const words = (process.env[variable] ?? fallback).match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Reads a command such as $CC. `found` has the program's full path, and is undefined if there is no such program. */
export function commandIn(variable: string, fallback: string): { typed: string[]; found: string[] | undefined } {
  const words = wordsOf(variable);
  const typed = words.length > 0 ? words : [fallback];
  const program = findProgram(typed[0]);
  return { typed, found: program ? [program, ...typed.slice(1)] : undefined };
}

/** The compiler does not search Homebrew's folder on Apple Silicon. These flags go last, so that the user's own win. */
export function homebrewFlags({ platform, arch }: { platform: string; arch: string } = process): string[] {
  if (platform !== "darwin") return [];
  const prefix = process.env.HOMEBREW_PREFIX || (arch === "arm64" ? "/opt/homebrew" : "/usr/local");
  return existsSync(prefix) ? ["-idirafter", `${prefix}/include`, `-L${prefix}/lib`] : [];
}

/** Hashes the files' contents but not their paths, so that a checkout can move. The toolchain counts, because flags change the code. */
export function fingerprintFiles(files: string[], toolchain = ""): string {
  return sha256(JSON.stringify([toolchain, ...files.map((path) => digestFile(path).sha256)]));
}
