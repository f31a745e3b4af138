/** What the benchmarks share: their inputs, their contenders and their way of printing. */

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Pair } from "../corpus/pair.js";
import { makeScratch } from "../files/scratch.js";
import { findCorpus } from "../harness/plan/corpora.js";
import { PLACEHOLDER } from "../harness/runtimes/command/definition.js";
import { TOOLS } from "../harness/runtimes/command/tools.js";
import { median } from "../record/averages.js";
import { type Column, METRICS } from "../record/metrics.js";
import type { Results } from "../record/results.js";
import { textTable } from "../reports/tables/table.js";
import { terminalTable } from "../reports/tables/terminal.js";

/** No worker of a benchmark may hold more than this. What does not fit is `out-of-memory`. */
export const CAPPED = { maxMemory: 2 * 2 ** 30 };

export const LARGE_PAIRS = ["source", "elf"];

export const CLI = fileURLToPath(new URL("../harness/cli/main.js", import.meta.url));

export const contender = (name: string): string => fileURLToPath(new URL(`./contenders/${name}.js`, import.meta.url));

export const loadPairs = (corpus: string): Pair[] =>
  findCorpus(corpus, ".", "consecutive", console.error).pairs.map((pair) => pair.load());

export const verdict = (met: boolean): string => (met ? "met" : "MISSED");

export function show(title: string, headings: string[], rows: string[][]): void {
  console.log(terminalTable(textTable(title, headings, rows, [...headings.keys()].slice(1))));
}

/** A figure of one cell. A benchmark cannot go on without it. */
export function figure({ cells }: Results, pair: string, label: string, column: Column): number {
  const cell = cells.find((each) => each.pair === pair && each.label === label);
  const value = cell && METRICS[column].of(cell);
  if (value === undefined) throw new Error(`no ${column} for ${label} on ${pair}: ${cell?.message}`);
  return value;
}

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = makeScratch();
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function output(command: string[], input = ""): { stdout: string; stderr: string } {
  const { status, error, stdout, stderr } = spawnSync(command[0], command.slice(1), { encoding: "utf8", input });
  if (status !== 0) throw new Error(`${command.join(" ")}: ${error?.message ?? stderr}`);
  return { stdout, stderr };
}

/** The user CPU time of some commands together, by GNU time: the median of several runs. */
export function userMs(commands: string[][], runs: number): number {
  const once = (command: string[]): number =>
    1000 *
    Number(
      output(["time", "-f", "%U", ...command])
        .stderr.trim()
        .split("\n")
        .at(-1),
    );
  return median(Array.from({ length: runs }, () => commands.reduce((sum, command) => sum + once(command), 0)));
}

/** The command by which the harness encodes with xdelta3, on the pair's own files. */
export function xdelta3(pair: Pair, patch: string, level = 3): string[] {
  const values: Record<string, string> = {
    old: pair.old.path,
    new: pair.new.path,
    patch,
    level: String(level),
    secondary: "none",
  };
  const [{ args }] = TOOLS.xdelta3({ secondary: "none" }, { old: pair.old.bytes, new: pair.new.bytes }).encode;
  return args.map((arg) => arg.replace(PLACEHOLDER, (_, key: string) => values[key]));
}
