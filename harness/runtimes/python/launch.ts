/** Starts Python on a contender's file. */

import { InputError } from "../../../files/errors.js";
import { spawnSync } from "../../platform/spawn.js";
import { commandIn, fingerprintFiles } from "../../platform/toolchain.js";
import { isIsolated } from "../base-isolation.js";
import type { PythonSource } from "../contender.js";
import type { Launch } from "../host.js";
import { shippedFile } from "../shipped.js";

export function findPython(): string[] {
  const { typed, found } = commandIn("PYTHON", "python3");
  if (found) return found;
  throw new InputError(`there is no Python: ${typed[0]} was not found; apt install python3, or name one in $PYTHON`);
}

/** -B keeps __pycache__ out of the user's folders. A fixed hash seed lets sizes and counts repeat between processes. */
export function pythonLaunch(source: PythonSource, script = "host.py"): Launch {
  const isolation = isIsolated(source) ? source.isolation : undefined;
  const args = [...(source.interpreter ?? findPython()), "-B", shippedFile(`python/${script}`), source.path];
  return {
    title: "Python",
    args: isolation ? [...args, JSON.stringify(isolation)] : args,
    cwd: isolation?.folder,
    env: { PYTHONHASHSEED: "0", ...process.env, ...(isolation && { PWD: isolation.folder }) },
  };
}

/** This imports the contender with no time limit, so a worker should have tried that first. */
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
