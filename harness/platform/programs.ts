/** Finds outside programs, and asks them for their versions and options. */

import { accessSync, constants, statSync } from "node:fs";
import { delimiter, extname, resolve } from "node:path";
import { oneLine } from "../../files/escape.js";
import { spawnSync } from "./spawn.js";

/** The variables from which delta tools and compressors take options. They are withheld, because no result would record them. */
const OPTION_VARIABLES =
  /^(XDELTA|ZSTD_\w+|FOSSIL_\w+|XZ_OPT|XZ_DEFAULTS|GZIP|PIGZ|BZIP2?|LZ4_\w+|LZOP|ZIP(OPT)?|UNZIP(OPT)?|TAR_OPTIONS)$/i;

export function programEnvironment(): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !OPTION_VARIABLES.test(name)));
}

/** `mode` is the access that is needed, such as `constants.X_OK`. */
export function isFile(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Windows needs an ending to run a file. A file without one, such as the shell script beside npm.cmd, is not a program. */
function windowsEndings(name: string): string[] {
  const endings = (process.env.PATHEXT || ".COM;.EXE;.BAT;.CMD").toLowerCase().split(";").filter(Boolean);
  return extname(name) ? ["", ...endings] : endings;
}

export function findProgram(name: string, folder = ".", platform = process.platform): string | undefined {
  const folders = /[\\/]/.test(name) ? [folder] : (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const endings = platform === "win32" ? windowsEndings(name) : [""];
  return folders
    .flatMap((each) => endings.map((ending) => resolve(each, name + ending)))
    .find((path) => isFile(path, constants.X_OK));
}

function outputOf([program, ...args]: string[], cwd?: string): string {
  const { stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env: programEnvironment(),
    encoding: "utf8",
    timeout: 10_000,
    killSignal: "SIGKILL",
    input: "",
  });
  return error ? "" : `${stdout}\n${stderr}`.trim();
}

export function firstLineOf(command: string[], cwd?: string): string | undefined {
  return oneLine(outputOf(command, cwd).split("\n")[0]).slice(0, 200) || undefined;
}

const helpTexts = new Map<string, string>();

/** Whether the installed version of a program knows an option. */
export function helpMentions(command: string[], word: string): boolean {
  const text = helpTexts.get(command.join(" ")) ?? outputOf(command);
  helpTexts.set(command.join(" "), text);
  return text.includes(word);
}

export function findGnuTime(): string | undefined {
  return ["time", "gtime", "/usr/bin/time"]
    .map((name) => findProgram(name))
    .find((path) => path && firstLineOf([path, "--version"])?.includes("GNU"));
}
