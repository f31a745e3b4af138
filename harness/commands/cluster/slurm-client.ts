/** Wraps sbatch, squeue and scancel, and writes the job script. */
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../../../corpus/cache.js";
import { InputError } from "../../../files/errors.js";
import { quoteShell } from "../../../files/escape.js";
import { writeFileWhole } from "../../../files/write.js";
import { slurmEnvironment } from "./sbatch-options.js";

const CLI = fileURLToPath(new URL("../../cli/main.js", import.meta.url));

/** The states from which a task never runs again. Any other state, even an unknown one, counts as active. */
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

/** A submitted job. Ids are unique only within a cluster, so the cluster is kept if sbatch reports one. */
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

/** Returns the script that each task runs. It has no #SBATCH lines, because shell quoting does not apply in them. */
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
  // Slurm treats % as a pattern anywhere in the log's path, so it is doubled. A backslash in the path turns all
  // patterns off, which leaves no way to give each task its own log.
  const output = resolve(folder).includes("\\")
    ? "/dev/null"
    : join(resolve(folder).replaceAll("%", "%%"), logName("%a"));
  // --parsable is given twice. If the user's last option lacks its value, it swallows the first one.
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
