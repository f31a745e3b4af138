/** The three Slurm commands that are used, and the job script. Scheduling is left to Slurm. */
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../../corpus/cache.js";
import { InputError } from "../../corpus/errors.js";
import { quoteShell } from "../../reports/escape.js";
import { writeFileWhole } from "../store/write.js";

const CLI = fileURLToPath(new URL("../cli/main.js", import.meta.url));

/** States from which a task never runs again. Any other, known or not, counts as still to come. */
const ENDED = [
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "TIMEOUT",
];

export const hasEnded = (state: string | undefined): boolean => state === undefined || ENDED.includes(state);

/** The options that the harness must set itself. */
const OWN_OPTIONS = /^(--(array|wrap|wait|chdir|output|error|test-only|clusters)(=|$)|-[aWDoeM])/;

function slurm(program: string, args: string[], cwd?: string): { ok: boolean; text: string } {
  // SQUEUE_* and SCANCEL_* variables set filters, which could hide the job.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (error) throw new InputError(`cannot run ${program} (${error.message}); --slurm needs Slurm's commands on PATH`);
  return { ok: status === 0, text: (status === 0 ? stdout : stderr).trim() };
}

export function checkSbatchOptions(options: string[]): void {
  const own = options.find((option) => OWN_OPTIONS.test(option));
  if (own) throw new InputError(`--sbatch cannot take ${own}: deltabench sets that itself`);
  const loose = options.find((option) => !option.startsWith("-"));
  if (loose !== undefined)
    throw new InputError(`--sbatch takes one whole option at a time, as in --sbatch=--time=30, not "${loose}"`);
}

/** Every path and argument is quoted, and none goes in an #SBATCH line, where quoting is not the shell's. */
export function jobScript(runArguments: string[], shardsFolder: string, count: number): string {
  const command = [process.execPath, CLI, "run", ...runArguments, "--resume"].map(quoteShell).join(" ");
  return [
    "#!/bin/sh",
    `cd ${quoteShell(resolve())} || exit 2`,
    `export DELTABENCH_CACHE=${quoteShell(cacheFolder())}`,
    `exec ${command} --shard "$SLURM_ARRAY_TASK_ID/${count}" -o ${quoteShell(resolve(shardsFolder))}/"$SLURM_ARRAY_TASK_ID"`,
    "",
  ].join("\n");
}

export const logName = (task: number | "%a"): string => `task-${task}.log`;

/** Submits an array, and returns its job id. */
export function submit(folder: string, script: string, tasks: number[], options: string[]): string {
  writeFileWhole(join(folder, "job.sh"), script);
  const array = tasks.length === tasks.at(-1) ? `1-${tasks.length}` : tasks.join(",");
  // In Slurm's file names a % starts a pattern, also in the folder's part. A backslash turns all patterns off.
  const output = resolve(folder).includes("\\")
    ? "/dev/null"
    : join(resolve(folder).replaceAll("%", "%%"), logName("%a"));
  const { ok, text } = slurm(
    "sbatch",
    ["--parsable", "--job-name=deltabench", ...options, `--array=${array}`, `--output=${output}`, "job.sh"],
    folder,
  );
  // The reply is the id, and then ";cluster" where there are several.
  const id = ok ? /^(\d+)(;.*)?$/m.exec(text)?.[1] : undefined;
  if (!id) throw new InputError(`sbatch refused the job: ${text}`);
  return id;
}

/** The state of each task that Slurm still remembers, or undefined if the controller does not answer. */
export function taskStates(job: string): Map<number, string> | undefined {
  const { ok, text } = slurm("squeue", ["--noheader", "--array", "--states=all", `--jobs=${job}`, "--format=%K %T"]);
  // Some minutes after a job ends, Slurm forgets it, and squeue then fails.
  if (!ok) return /invalid job id/i.test(text) ? new Map() : undefined;
  return new Map([...text.matchAll(/^(\d+) (\S+)/gm)].map(([, task, state]) => [Number(task), state]));
}

export function cancel(job: string): void {
  slurm("scancel", [job]);
}
