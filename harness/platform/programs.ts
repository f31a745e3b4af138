/** Finds outside programs, and records which versions they are. */

import { accessSync, constants, statSync } from "node:fs";
import { delimiter, extname, resolve } from "node:path";
import { oneLine } from "../../files/escape.js";
import { digestFile, sha256 } from "../../files/read.js";
import type { CommandDefinition } from "../runtimes/command/definition.js";
import { programEnvironment } from "../runtimes/command/step.js";
import type { Contender } from "../runtimes/contender.js";
import { spawnSync } from "./spawn.js";

function isFile(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Windows runs a file by its ending. One with none, such as the shell script beside npm's .cmd, is no program there. */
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

export function inspectCommand(
  definition: CommandDefinition,
  folder?: string,
): Pick<Contender, "version" | "code" | "unavailable"> {
  const steps = [...definition.encode, ...definition.decode];
  const programs = steps.map(({ args }) => findProgram(args[0], folder));
  const missing = steps[programs.indexOf(undefined)]?.args[0];
  if (missing) {
    const where = /[\\/]/.test(missing) ? "is not an executable file" : "is not on PATH";
    return {
      unavailable: `${missing} ${where}; ${definition.install ? `to install it: ${definition.install}` : "install it, or correct the command"}`,
    };
  }
  // Its code is the programs, and any script that is passed to them.
  const scripts = folder ? steps.flatMap(({ args }) => args.slice(1).map((arg) => resolve(folder, arg))) : [];
  const files = new Set(
    [...programs, ...scripts].filter((path) => path !== undefined).filter((path) => isFile(path, constants.R_OK)),
  );
  const code = sha256(JSON.stringify([steps, [...files].map((path) => digestFile(path).sha256)]));
  return {
    code,
    version: (definition.version && firstLineOf(definition.version, folder)) || `build ${code.slice(0, 12)}`,
  };
}
