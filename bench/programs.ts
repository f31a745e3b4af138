/** Runs and times programs directly, without the harness. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Pair } from "../corpus/pair.js";
import { run } from "../harness/index.js";
import { median } from "../statistics/means.js";
import { CAPPED } from "./setup.js";

export const CLI = fileURLToPath(new URL("../harness/cli/main.js", import.meta.url));

/** Runs a command and returns what it printed. Throws if it fails. */
export function output(command: string[], input = ""): { stdout: string; stderr: string } {
  const { status, error, stdout, stderr } = spawnSync(command[0], command.slice(1), { encoding: "utf8", input });
  if (status !== 0) throw new Error(`${command.join(" ")}: ${error?.message ?? stderr}`);
  return { stdout, stderr };
}

/** Returns the total user CPU time of some commands, as the median of several runs. It needs GNU time. */
export function userMs(commands: string[][], runs: number): number {
  const once = (command: string[]): number => {
    const { stderr } = output(["time", "-f", "%U", ...command]);
    return 1000 * Number(stderr.trim().split("\n").at(-1));
  };
  return median(Array.from({ length: runs }, () => commands.reduce((sum, command) => sum + once(command), 0)));
}

/** Returns the command with which the harness has xdelta3 encode this pair, with the real paths filled in. */
export async function xdelta3Command(pair: Pair, patch: string, level = 3): Promise<string[]> {
  const files: [string, string] = [pair.old.path, pair.new.path];
  const { cells } = await run({ ...CAPPED, files, sizesOnly: true, algorithms: [`xdelta3:level=${level}`] });
  const encode = cells[0].commands?.[0];
  if (!encode) throw new Error(`xdelta3 did not run on ${pair.name}: ${cells[0].message}`);
  const paths: Record<string, string> = { "{old}": pair.old.path, "{new}": pair.new.path, "{patch}": patch };
  return encode.split(" ").map((word) => paths[word] ?? word);
}
