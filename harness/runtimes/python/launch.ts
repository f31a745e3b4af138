/** Starts Python on a contender's file. */

import { InputError } from "../../../files/errors.js";
import { oneLine } from "../../../files/escape.js";
import { spawnSync } from "../../platform/spawn.js";
import { commandIn, fingerprintFiles } from "../../platform/toolchain.js";
import type { Source } from "../contender.js";
import type { HostLaunch } from "../host.js";
import { shippedFile } from "../shipped-file.js";

export type PythonSource = Source & { path: string; interpreter?: string[] };

export function findPython(): string[] {
  const { typed, found } = commandIn("PYTHON", "python3");
  if (found) return found;
  throw new InputError(`there is no Python: ${typed[0]} was not found; apt install python3, or name one in $PYTHON`);
}

/** -B keeps __pycache__ out of the user's folders. A fixed hash seed lets sizes and counts repeat between processes. */
export function pythonLaunch(source: PythonSource, script = "host.py"): HostLaunch {
  const { isolation } = source;
  const args = [...(source.interpreter ?? findPython()), "-B", shippedFile(`python/${script}`), source.path];
  return {
    title: "Python",
    args: isolation ? [...args, JSON.stringify(isolation)] : args,
    cwd: isolation?.folder,
    env: { PYTHONHASHSEED: "0", ...process.env, ...(isolation && { PWD: isolation.folder }) },
  };
}

/** Finds the interpreter's version and the files that the contender imports. It has no time limit, so load it in a worker first. */
export function inspectPython(source: PythonSource): { toolchain: string; code: string } {
  const { args, cwd, env } = pythonLaunch(source, "describe.py");
  const ran = spawnSync(args[0], args.slice(1), { cwd, env, stdio: ["ignore", "ignore", "pipe", "pipe"] });
  const answer = ran.output?.[3]?.toString();
  if (!answer) {
    const ending = ran.error?.message ?? ran.signal ?? `exit status ${ran.status}`;
    throw new InputError(`Python ended before it was imported (${ending})\n${ran.stderr ?? ""}`.trim());
  }
  const found: { error?: string; interpreter: string; files: string[] } = JSON.parse(answer);
  if (found.error) throw new InputError(`Python could not import it:\n${found.error}`);
  const typed = commandIn("PYTHON", "python3").typed.join(" ");
  const toolchain = `${typed} (${found.interpreter})`;
  return { toolchain, code: fingerprintFiles(found.files, toolchain) };
}

const PRINT_OWN_COMMAND =
  "import json, subprocess, sys; print(json.dumps([sys.executable, *subprocess._args_from_interpreter_flags()]))";

/** `python3` is often a version manager's shell script, and Valgrind would then measure the shell and not Python. */
export function withRealInterpreter(source: PythonSource): PythonSource {
  const [program, ...args] = source.interpreter ?? findPython();
  const { status, stdout, stderr, error } = spawnSync(program, [...args, "-c", PRINT_OWN_COMMAND], {
    encoding: "utf8",
  });
  if (status !== 0)
    throw new InputError(`--instructions could not find Python's own program: ${oneLine(error?.message ?? stderr)}`);
  return { ...source, interpreter: JSON.parse(stdout.trim().split("\n").at(-1) ?? "") };
}
