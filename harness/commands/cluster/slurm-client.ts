/** The three Slurm commands that are used, and the job script. Scheduling is left to Slurm. */
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../../../corpus/cache.js";
import { InputError } from "../../../files/errors.js";
import { quoteShell } from "../../../files/escape.js";
import { writeFileWhole } from "../../../files/write.js";
import { slurmEnvironment } from "./sbatch-options.js";

const CLI = fileURLToPath(new URL("../../cli/main.js", import.meta.url));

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

/** Ids are unique only within a cluster. sbatch names the cluster if an option or a variable chose one. */
export interface Job {
  id: string;
  cluster?: string;
}

const clusterOption = ({ cluster }: Job): string[] => (cluster ? [`--clusters=${cluster}`] : []);

function slurm(program: string, args: string[], cwd?: string): { ok: boolean; text: string } {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: slurmEnvironment(),
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (error) throw new InputError(`cannot run ${program} (${error.message}); --slurm needs Slurm's commands on PATH`);
  return { ok: status === 0, text: (status === 0 ? stdout : stderr).trim() };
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

export function submit(folder: string, script: string, tasks: number[], options: string[]): Job {
  writeFileWhole(join(folder, "job.sh"), script);
  const array = tasks.length === tasks.at(-1) ? `1-${tasks.length}` : tasks.join(",");
  // In Slurm's file names a % starts a pattern, also in the folder's part. A backslash turns all patterns off.
  const output = resolve(folder).includes("\\")
    ? "/dev/null"
    : join(resolve(folder).replaceAll("%", "%%"), logName("%a"));
  // An option that lacks its value takes the next argument, so one that can be spared comes first.
  const own = ["--parsable", "--parsable", `--array=${array}`, `--output=${output}`];
  const { ok, text } = slurm("sbatch", ["--job-name=deltabench", ...options, ...own, "job.sh"], folder);
  if (!ok) throw new InputError(`sbatch refused the job: ${text}`);
  const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(text) ?? [];
  if (!id)
    throw new InputError(`sbatch gave no job id, so look in squeue for a job named deltabench. It said: ${text}`);
  return { id, cluster };
}

/** The state of each task that Slurm still remembers, or undefined if the controller does not answer. */
export function taskStates(job: Job): Map<number, string> | undefined {
  const { ok, text } = slurm("squeue", [
    ...clusterOption(job),
    "--noheader",
    "--array",
    "--states=all",
    `--jobs=${job.id}`,
    "--format=%K %T",
  ]);
  // Some minutes after a job ends, Slurm forgets it, and squeue then fails.
  if (!ok) return /invalid job id/i.test(text) ? new Map() : undefined;
  return new Map([...text.matchAll(/^(\d+) (\S+)/gm)].map(([, task, state]) => [Number(task), state]));
}

export function cancel(job: Job): void {
  slurm("scancel", [...clusterOption(job), job.id]);
}
