/** Finds and runs the C compiler. */
import { existsSync } from "node:fs";
import { InputError } from "../../files/errors.js";
import { spawnSync } from "./spawn.js";
import { commandIn } from "./toolchain.js";

export function findCompiler(): string[] {
  const { typed, found } = commandIn("CC", "cc");
  if (found) return found;
  throw new InputError(`there is no C compiler: ${typed[0]} was not found; apt install gcc, or name one in $CC`);
}

/** `explain` turns the output of a failed compiler into a message. */
export function runCompiler(
  [program, ...args]: string[],
  cwd: string,
  explain = (output: string): string => `it does not compile:\n${output}`,
): string {
  // A link failure is recognised by its English words.
  const env = { ...process.env, LANGUAGE: "en" };
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  throw new InputError(explain(error?.message ?? (stdout + stderr).trimEnd()));
}

/** Compiles a part of the harness, without the user's flags, unless `output` exists already. */
export function compileOwn(output: string, args: string[]): string {
  if (!existsSync(output)) runCompiler([...findCompiler(), ...args, "-o", output, "-ldl"], process.cwd());
  return output;
}
