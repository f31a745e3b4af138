import { InputError } from "../../files/errors.js";
import {
  cellKey,
  type Machine,
  type Plan,
  RESULTS_VERSION,
  type Results,
  withCommandsRun,
} from "../../record/results.js";
import { counted, duration, whole } from "../../record/units.js";
import type { Trial } from "../measure/benchmark-case.js";
import { measureUpdates } from "../measure/full-download.js";
import { type Needs, SIZES_ONLY } from "../measure/options.js";
import { argumentsOf, type Selection } from "../plan/selection.js";
import { inShard, type Shard } from "../plan/shards.js";
import type { Config } from "../runtimes/contender.js";
import { appendHistory, assertAppendable, currentCommit } from "../store/history.js";
import { Journal, readJournal } from "../store/journal.js";
import { withLock } from "../store/lock.js";
import { assertResultsWritable, findResults, isTakenByResults, writeResults } from "../store/output-folder.js";
import { DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { planStudy, type Study, withStudy } from "./workspace.js";

export interface RunOptions extends Selection {
  /** The output folder. Without one, nothing is written. */
  out?: string;
  /** Measure only what the output folder lacks. */
  resume?: boolean;
  shard?: Shard;
  /** A history file to append the run to, under `commit` (default: git's HEAD). */
  history?: string;
  commit?: string;
}

/** Copy maps are recorded only where there are few enough cells to draw them. */
const COPY_MAP_LIMIT = { configs: 64, pairs: 16 };

function needsOf({ settings, configs, pairs }: Plan, reference: Config | undefined): Needs {
  const { sizesOnly, rounds, instructions } = settings;
  const copyMap = configs.length <= COPY_MAP_LIMIT.configs && pairs.length <= COPY_MAP_LIMIT.pairs;
  const timed = { rounds, memory: true, firstCalls: true, reference, pairs: pairs.length };
  return { ...(sizesOnly ? SIZES_ONLY : timed), instructions, copyMap };
}

async function measure(
  study: Study,
  plan: Plan,
  needs: Needs,
  trials: Trial[],
  journal?: Journal,
): Promise<Pick<Results, "machines" | "cells">> {
  const { lab, observer } = study;
  const earlier = new Map(journal?.earlier.cells.map((cell) => [cellKey(cell), cell]));
  for (const trial of trials) trial.cell = earlier.get(trial.key);
  const open = trials.filter((trial) => !lab.isComplete(trial, needs));
  const scope = plan.shard
    ? `shard ${plan.shard.index}/${plan.shard.count}`
    : `${counted(plan.configs.length, "config")} on ${counted(plan.pairs.length, "pair")}`;
  const done = open.length < trials.length ? `, ${whole(trials.length - open.length)} done already` : "";
  await lab.measure(trials, needs, {
    record: (cell) => journal?.record(cell),
    estimate:
      observer.log &&
      ((ms) => observer.log?.(`${counted(trials.length, "cell")} (${scope})${done}: about ${duration(ms)}`)),
  });
  await lab.rest();
  const cells = trials.flatMap((trial) => trial.cell ?? []);
  const known = new Map<string, Machine>(
    [...(journal?.earlier.machines ?? []), lab.machine].map((machine) => [machine.id, machine]),
  );
  const used = new Set(cells.map((cell) => cell.machine));
  return { machines: [...known.values()].filter(({ id }) => used.has(id)), cells };
}

async function updatesOf(study: Study): Promise<Results["updates"]> {
  const { settings, allPairs, pairs, compressor = DEFAULT_COMPRESSOR } = study;
  return settings.series === "updates" ? measureUpdates(allPairs, pairs, compressor, study) : undefined;
}

/** A shard is only a part, and may not take the place of a whole run or of another part. */
function refuseToReplace(out: string, { index, count }: Shard): void {
  const earlier = findResults(out);
  if (!earlier || (earlier.shard?.index === index && earlier.shard.count === count)) return;
  const what = earlier.shard ? `shard ${earlier.shard.index}/${earlier.shard.count}` : "a whole run";
  throw new InputError(`${out} holds ${what}, which shard ${index}/${count} would replace; choose another -o`);
}

/** Checks the history options before anything is measured, and returns the step that appends to it. */
export function historyStep({ history, commit, shard, out }: RunOptions): (results: Results) => void {
  if (history === undefined) return () => {};
  if (shard) throw new InputError("a shard is only part of a run, and cannot go in a history");
  assertAppendable(history);
  if (out !== undefined && isTakenByResults(out, history))
    throw new InputError(`cannot write ${history}: the run's own output goes there; choose another --history`);
  const name = commit ?? currentCommit();
  return (results) => appendHistory(history, name, results);
}

/** Measures every config on every pair. A contender's failure is a cell's status, and is never thrown. */
export async function run(options: RunOptions = {}): Promise<Results> {
  const { out, shard, resume = false } = options;
  if (out !== undefined) assertResultsWritable(out);
  const addToHistory = historyStep(options);
  const earlier = resume && out !== undefined ? (readJournal(out)?.plan ?? findResults(out)) : undefined;
  const results = await withStudy(
    options,
    async (study) => {
      const full = await planStudy(study);
      const plan = { ...full.plan, shard };
      const trials = shard ? full.trials.filter(inShard(plan, shard)) : full.trials;
      const assemble = async (journal?: Journal): Promise<Results> => ({
        formatVersion: RESULTS_VERSION,
        created: journal?.finishedAt ?? new Date().toISOString(),
        command: ["run", ...argumentsOf(options)],
        ...plan,
        updates: await updatesOf(study),
        ...(await measure(study, plan, needsOf(plan, full.reference), trials, journal)),
      });
      if (out === undefined) return assemble().then(withCommandsRun);

      return withLock(out, async () => {
        if (shard) refuseToReplace(out, shard);
        const journal = new Journal(out, plan, study.lab.machine, resume, study.observer.log);
        const measured = withCommandsRun(await assemble(journal).finally(() => journal.close()));
        study.observer.progress?.("drawing the report");
        await writeResults(out, measured);
        journal.remove();
        return measured;
      });
    },
    earlier?.settings.rounds,
  );
  addToHistory(results);
  return results;
}
