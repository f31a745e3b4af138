/** The processes that Valgrind runs for C and for Python. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../files/errors.js";
import { oneLine } from "../../../files/escape.js";
import type { Phase } from "../../../record/results.js";
import type { Config, LibrarySource, PythonSource } from "../contender.js";
import { findPython } from "../python/launch.js";
import { shippedFile } from "../shipped.js";
import { findCompiler } from "./compile.js";
import { asDouble } from "./library.js";

function outputOf([program, ...args]: string[], purpose: string): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
  if (status !== 0) throw new InputError(`--instructions could not ${purpose}: ${oneLine(error?.message ?? stderr)}`);
  return stdout;
}

/** The command that serves one phase of a library's config. The program is compiled once for a run. */
export function libraryHost(source: LibrarySource, config: Config, phase: Phase, scratch: string): string[] {
  const host = join(scratch, "count-host");
  if (!existsSync(host))
    outputOf([...findCompiler(), "-O2", shippedFile("c/count-host.c"), "-o", host, "-ldl"], "compile its host for C");
  const params = Object.entries(config.contender.params ?? {}).map(([key, spec]) => asDouble(spec, config.params[key]));
  return [host, source.binary ?? source.path, `delta_${phase}`, ...params.map(String)];
}

const OWN_COMMAND =
  "import json, subprocess, sys; print(json.dumps([sys.executable, *subprocess._args_from_interpreter_flags()]))";

/** `python3` is often a version manager's script, which Valgrind would run in place of the interpreter. */
export function withRealInterpreter(source: PythonSource): PythonSource {
  const said = outputOf([...(source.interpreter ?? findPython()), "-c", OWN_COMMAND], "find Python's own program");
  return { ...source, interpreter: JSON.parse(said.trim().split("\n").at(-1) ?? "") };
}
