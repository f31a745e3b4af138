/** Runs a plan's shards as a Slurm job array. The output folder's slurm/ holds the job, its logs and its shards. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { InputError, withFile } from "../../../files/errors.js";
import { rename, writeFileWhole } from "../../../files/write.js";
import { type Plan, type Results, toJsonLines } from "../../../record/results.js";
import { planSchema } from "../../../record/results-schema.js";
import { counted } from "../../../record/units.js";
import { groupBy } from "../../../statistics/group.js";
import type { Observer } from "../../plan/observer.js";
import { argumentsOf } from "../../plan/selection.js";
import { refuseIfChanged } from "../../store/journal.js";
import { withLock } from "../../store/lock.js";
import { assertResultsWritable, writeResults } from "../../store/output-folder.js";
import { readRecord } from "../../store/records.js";
import { historyStep, type RunOptions } from "../run.js";
import { planRun, withWorkspace } from "../workspace.js";
import { joinShards } from "./merge.js";
import { checkSbatchOptions } from "./sbatch-options.js";
import { cancel, hasEnded, type Job, jobScript, logName, submit, taskStates } from "./slurm-client.js";

export interface SlurmOptions extends Omit<RunOptions, "shard"> {
  out: string;
  /** The number of shards. */
  slurm: number;
  /** Options for sbatch, such as `--partition=short`. */
  sbatch?: string[];
  /** Submit and return. A later call with `resume` collects. */
  detach?: boolean;
}

export type SlurmOutcome =
  { state: "merged"; results: Results } | { state: "submitted"; job: string } | { state: "failed"; failures: string[] };

const jobSchema = z.object({
  formatVersion: z.literal(1),
  job: z.string().regex(/^\d+$/),
  cluster: z.string().optional(),
  shards: z.int(),
  plan: planSchema,
});

/** squeue's manual asks for few calls, so the wait grows with the job's age. */
const POLL_MS = { first: 500, most: 30_000 };
const MAX_FAILED_POLLS = 10;
/** A network file system may show a task's last write this much later. */
const SETTLE_MS = 3000;

const shardFolder = (folder: string, task: number): string => join(folder, "shards", String(task));
const isDone = (folder: string, task: number): boolean => existsSync(join(shardFolder(folder, task), "results.json"));

function isActive(job: Job): boolean {
  const states = taskStates(job);
  if (!states)
    throw new InputError(`squeue does not answer, so the state of job ${job.id} is unknown; try again later`);
  return ![...states.values()].every(hasEnded);
}

async function watch(job: Job, folder: string, tasks: number[], observer: Observer): Promise<Map<number, string>> {
  const onInterrupt = (): void => {
    cancel(job);
    observer.log?.(`Cancelled Slurm job ${job.id}.`);
  };
  // Only Ctrl-C cancels. If the terminal is lost, the job goes on and can be collected later.
  process.prependOnceListener("SIGINT", onInterrupt);
  try {
    const start = performance.now();
    for (let failedPolls = 0; failedPolls < MAX_FAILED_POLLS; ) {
      const states = taskStates(job);
      failedPolls = states ? 0 : failedPolls + 1;
      if (states && [...states.values()].every(hasEnded)) return states;
      const counts = [...groupBy(states?.values() ?? [], (state) => state)].map(
        ([state, all]) => `${all.length} ${state.toLowerCase()}`,
      );
      observer.progress?.(
        `job ${job.id}: ${tasks.filter((task) => isDone(folder, task)).length} of ${tasks.length} shards done (${counts.join(", ")})`,
      );
      await sleep(Math.min(POLL_MS.most, POLL_MS.first + (performance.now() - start) / 10));
    }
    throw new InputError(`squeue does not answer; job ${job.id} may still be running, and --resume will collect it`);
  } finally {
    process.off("SIGINT", onInterrupt);
  }
}

const REMEDIES: Record<string, string> = {
  OUT_OF_MEMORY: ". Ask for more memory, as in --sbatch=--mem=8G",
  TIMEOUT: ". Ask for more time, as in --sbatch=--time=120",
};

function describeFailure(folder: string, task: number, state: string | undefined): string {
  const log = join(folder, logName(task));
  const last = existsSync(log) ? `: ${readFileSync(log, "utf8").trim().split("\n").at(-1)} (see ${log})` : "";
  const how = state ? ` as ${state}` : "";
  return `task ${task} ended${how} without results${last}${REMEDIES[state ?? ""] ?? ""}`;
}

/**
 * With `resume`, returns the folder's earlier job if it is still active. Without it, moves a finished job's files
 * aside, and throws if the job is still active.
 */
function findRunningJob(folder: string, plan: Plan, { out, slurm, resume, observer }: SlurmOptions): Job | undefined {
  if (!existsSync(join(folder, "job.json"))) return undefined;
  const before = readRecord(join(folder, "job.json"), jobSchema);
  const job = { id: before.job, cluster: before.cluster };
  const active = isActive(job);
  if (resume) {
    refuseIfChanged(out, before.plan, plan);
    if (before.shards !== slurm)
      throw new InputError(`cannot resume the run in ${out}: it has --slurm ${before.shards}`);
    return active ? job : undefined;
  }
  if (active)
    throw new InputError(`Slurm job ${before.job} is still writing to ${out}; collect it with --resume, or scancel it`);
  withFile("write", folder, () => rename(folder, `${folder}-${job.id}-${Date.now()}`));
  observer?.log?.(`The shards of job ${before.job} are kept beside ${folder}.`);
  return undefined;
}

export async function runOnSlurm(options: SlurmOptions): Promise<SlurmOutcome> {
  const { out, slurm: shards, sbatch = [], observer = {} } = options;
  checkSbatchOptions(sbatch);
  assertResultsWritable(out);
  const addToHistory = historyStep(options);
  // Planning fetches the corpus into the cache, since compute nodes are often offline.
  const { plan, cases } = await withWorkspace(options, planRun);
  if (!Number.isInteger(shards) || shards < 1 || shards > cases.length) {
    throw new InputError(`--slurm must be from 1 to the number of cells, ${cases.length}`);
  }
  const folder = join(out, "slurm");
  const tasks = Array.from({ length: shards }, (_, i) => i + 1);
  const missing = (): number[] => tasks.filter((task) => !isDone(folder, task));

  return withLock(out, async () => {
    let job = findRunningJob(folder, plan, options);
    if (!job && missing().length > 0) {
      const wanted = missing();
      job = submit(folder, jobScript(argumentsOf(options), join(folder, "shards"), shards), wanted, sbatch);
      writeFileWhole(
        join(folder, "job.json"),
        toJsonLines({ formatVersion: 1, job: job.id, cluster: job.cluster, shards, plan }),
      );
      observer.log?.(
        `Submitted Slurm job ${job.id}: ${counted(wanted.length, "task")} of ${shards}, for a run of ${counted(cases.length, "cell")}.`,
      );
    }
    if (job) {
      if (options.detach) return { state: "submitted", job: job.id };
      const states = await watch(job, folder, tasks, observer);
      if (missing().length > 0) await sleep(SETTLE_MS);
      const failures = missing().map((task) => describeFailure(folder, task, states.get(task)));
      if (failures.length > 0) return { state: "failed", failures };
    }
    const results = joinShards(tasks.map((task) => shardFolder(folder, task)));
    await writeResults(out, results);
    addToHistory(results);
    return { state: "merged", results };
  });
}
