import { constants } from "node:fs";
import { resolve } from "node:path";
import { digestFile, sha256 } from "../../../files/read.js";
import { findProgram, firstLineOf, isFile } from "../../platform/programs.js";
import type { Contender } from "../contender.js";
import type { CommandDefinition } from "./definition.js";

/** Finds the programs that a command runs, and their version. */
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
  // The hash of its code covers the programs, and any script that is passed to them.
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
