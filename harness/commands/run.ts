import { InputError } from "../../files/errors.js";
import { cellKey, type Machine, type Plan, type Results, withCommandsRun } from "../../record/results.js";
import { RESULTS_VERSION } from "../../record/results-schema.js";
import { counted, whole } from "../../record/units.js";
import type { BenchmarkCase } from "../measure/benchmark-case.js";
import { measureUpdates } from "../measure/full-download.js";
import { type MeasureOptions, SIZES_ONLY } from "../measure/options.js";
import { argumentsOf, type Selection } from "../plan/selection.js";
import { inShard, type Shard } from "../plan/shards.js";
import type { Config } from "../runtimes/contender.js";
import { appendHistory, assertAppendable, currentCommit } from "../store/history.js";
import { Journal, readJournal } from "../store/journal.js";
import { withLock } from "../store/lock.js";
import { assertResultsWritable, findResults, isTakenByResults, writeResults } from "../store/output-folder.js";
import { DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { planRun, type Workspace, withWorkspace } from "./workspace.js";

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

function measureOptionsOf({ settings, configs, pairs }: Plan, reference: Config | undefined): MeasureOptions {
  const { sizesOnly, rounds, instructions } = settings;
  const copyMap = configs.length <= COPY_MAP_LIMIT.configs && pairs.length <= COPY_MAP_LIMIT.pairs;
  const timed = { rounds, memory: true, firstCalls: true, compressorTimes: true, reference, pairs: pairs.length };
  return { ...(sizesOnly ? SIZES_ONLY : timed), instructions, copyMap, fullBytes: true };
}

async function measure(
  workspace: Workspace,
  plan: Plan,
  measuring: MeasureOptions,
  cases: BenchmarkCase[],
  journal?: Journal,
): Promise<Pick<Results, "machines" | "cells">> {
  const { runner, observer } = workspace;
  const earlier = new Map(journal?.earlier.cells.map((cell) => [cellKey(cell), cell]));
  for (const benchmark of cases) benchmark.cell = earlier.get(benchmark.key);
  const open = cases.filter((benchmark) => !runner.isComplete(benchmark, measuring));
  const scope = plan.shard
    ? `shard ${plan.shard.index}/${plan.shard.count}`
    : `${counted(plan.configs.length, "config")} on ${counted(plan.pairs.length, "pair")}`;
  const done = open.length < cases.length ? `, ${whole(cases.length - open.length)} done already` : "";
  observer.log?.(`Measuring ${counted(cases.length, "cell")} (${scope})${done}`);
  await runner.measure(cases, measuring, { record: (cell) => journal?.record(cell) });
  await runner.stopWorkers();
  const cells = cases.flatMap((benchmark) => benchmark.cell ?? []);
  const known = new Map<string, Machine>(
    [...(journal?.earlier.machines ?? []), runner.machine].map((machine) => [machine.id, machine]),
  );
  const used = new Set(cells.map((cell) => cell.machine));
  return { machines: [...known.values()].filter(({ id }) => used.has(id)), cells };
}

async function updatesOf(workspace: Workspace): Promise<Results["updates"]> {
  const { settings, allPairs, pairs, compressor = DEFAULT_COMPRESSOR } = workspace;
  return settings.series === "updates" ? measureUpdates(allPairs, pairs, compressor, workspace) : undefined;
}

/** Measures a workspace's whole plan as `run` does, with no journal. `command` is what repeats it. */
export async function measureAll(workspace: Workspace, command: string[]): Promise<Results> {
  const { plan, cases, reference } = await planRun(workspace);
  return withCommandsRun({
    formatVersion: RESULTS_VERSION,
    created: new Date().toISOString(),
    command,
    ...plan,
    updates: await updatesOf(workspace),
    ...(await measure(workspace, plan, measureOptionsOf(plan, reference), cases)),
  });
}

/** Keeps a shard from overwriting a whole run, or a different shard. */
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
  const results = await withWorkspace(
    options,
    async (workspace) => {
      const full = await planRun(workspace);
      const plan = { ...full.plan, shard };
      const cases = shard ? full.cases.filter(inShard(plan, shard)) : full.cases;
      const assemble = async (journal?: Journal): Promise<Results> => ({
        formatVersion: RESULTS_VERSION,
        created: journal?.finishedAt ?? new Date().toISOString(),
        command: ["run", ...argumentsOf(options)],
        ...plan,
        updates: await updatesOf(workspace),
        ...(await measure(workspace, plan, measureOptionsOf(plan, full.reference), cases, journal)),
      });
      if (out === undefined) return assemble().then(withCommandsRun);

      return withLock(out, async () => {
        if (shard) refuseToReplace(out, shard);
        const journal = new Journal(out, plan, workspace.runner.machine, resume, workspace.observer.log);
        const measured = withCommandsRun(await assemble(journal).finally(() => journal.close()));
        workspace.observer.progress?.("drawing the report");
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
