import { InputError } from "../../../files/errors.js";
import { setsCompressingApart } from "../../../record/metric-rules.js";
import { METRICS } from "../../../record/metrics.js";
import { counted, whole } from "../../../record/units.js";
import { SIZES_ONLY } from "../../measure/options.js";
import { type Grid, makeConfig } from "../../plan/configs.js";
import { gridSize } from "../../plan/spec.js";
import { withLock } from "../../store/lock.js";
import { assertResultsWritable } from "../../store/output-folder.js";
import { type Workspace, withWorkspace } from "../workspace.js";
import { Candidate, type Figures } from "./candidate.js";
import { Explorer } from "./explore.js";
import { refuse, shareBudget, sizeMismatch, timingMismatch } from "./fairness.js";
import {
  defaultsOf,
  FINALISTS,
  finalMeasureOptions,
  frontColumns,
  frontOf,
  isTie,
  pickFinalists,
  ranked,
  type ScoredCandidate,
} from "./finalists.js";
import { Goal } from "./goal.js";
import { chooseHeldOut, testOnHeldOut } from "./holdout.js";
import type { TuneOptions, TuneResult } from "./options.js";
import { pointOf, writeTried } from "./outputs.js";

export const DEFAULT_BUDGET = 100;
const NOTHING_TO_SEARCH = "tune needs one spec with ranges, such as -a dez:hsize=4..32:hstep=1..32, or several specs";

function checkRequest({ grids, settings, observer }: Workspace, goal: Goal, budget: number): void {
  if (grids.length === 1 && gridSize(grids[0].axes) < 2) throw new InputError(NOTHING_TO_SEARCH);
  if (!Number.isInteger(budget) || budget < 1) throw new InputError("the budget must be a whole number of at least 1");
  if (budget < grids.length)
    throw new InputError(`a budget of ${budget} cannot try each of ${grids.length} specs; raise it`);
  const unmeasured = goal.columns.find((column) => ["time", "memory"].includes(METRICS[column].pass));
  if (settings.sizesOnly && unmeasured) throw new InputError(`--sizes-only does not measure ${unmeasured}`);
  for (const [typed, used] of goal.replaced)
    observer.log?.(`Using ${used} in place of ${typed}, because the goal's size is after the compressor.`);
  refuse(timingMismatch(goal.minimize, grids));
  // A constraint compares each config with a number and not with other configs, so a mismatch there only gets a
  // warning.
  for (const mismatch of goal.columns.flatMap((column) => timingMismatch(column, grids) ?? []))
    observer.log?.(`The limit is applied as given, but ${mismatch}.`);
}

/**
 * Makes one patch with each spec, because only a patch shows whether a spec compresses. An unfair comparison can then
 * be refused before the budget is spent.
 */
async function probeSizes({ grids, runner, pairs }: Workspace): Promise<Candidate[]> {
  const smallest = pairs.reduce((a, b) => (b.new.bytes < a.new.bytes ? b : a));
  const firsts = grids.map(({ contender, axes }) =>
    makeConfig(contender, Object.fromEntries(axes.map(({ key, values }) => [key, values[0]]))),
  );
  return Candidate.measureTogether(runner, firsts, [smallest], SIZES_ONLY);
}

/** Searches each spec's grid, and returns the configs that worked, by spec. */
async function search(workspace: Workspace, explorer: Explorer, goal: Goal, shares: number[]): Promise<Candidate[][]> {
  const { grids, observer } = workspace;
  const ranksRawSizes = setsCompressingApart(goal.minimize);
  if (ranksRawSizes && grids.length > 1) refuse(sizeMismatch(await probeSizes(workspace)));
  const found: Candidate[][] = [];
  for (const [i, grid] of grids.entries()) found.push(await explorer.explore(grid, shares[i]));
  const mismatch = ranksRawSizes ? sizeMismatch(found.flat()) : undefined;
  if (grids.length > 1) refuse(mismatch);
  else if (mismatch) observer.log?.(`${mismatch}.`);
  return found;
}

/** `tried` has the defaults and every config that worked, each as a grid of one. */
async function tuneIn(
  workspace: Workspace,
  goal: Goal,
  { budget = DEFAULT_BUDGET, holdout = goal.aggregate === "mean", where = [] }: TuneOptions,
): Promise<{ result: TuneResult; tried: Grid[] }> {
  const { runner, settings, observer, grids } = workspace;
  checkRequest(workspace, goal, budget);
  const limitsMemory = goal.constraints.some(({ column }) => METRICS[column].pass === "memory");
  const outNames = holdout ? chooseHeldOut(workspace.records, settings.seed, limitsMemory) : [];
  const out = workspace.pairs.filter(({ name }) => outNames.includes(name));
  const pairs = workspace.pairs.filter((pair) => !out.includes(pair));
  const sizes = grids.map(({ axes }) => gridSize(axes));
  const size = sizes.reduce((a, b) => a + b);
  const most = Math.min(budget, size);
  observer.log?.(`Trying at most ${whole(most)} of ${counted(size, "config")} on ${counted(pairs.length, "pair")}`);

  const explorer = new Explorer(workspace, pairs, goal, most);
  const found = await search(workspace, explorer, goal, shareBudget(sizes, budget));
  const searched = ranked(goal, [...new Set(found.flat())]);
  const leaders = [...searched.slice(0, FINALISTS), ...found.flatMap((own) => ranked(goal, own).slice(0, 1))];
  const picked =
    grids.length > 1
      ? leaders.map(({ candidate }) => candidate.config)
      : pickFinalists(goal, searched, settings.sizesOnly);
  // Measure the finalists again before deciding. The search favours configs whose first measurement happened to be low.
  const finalists = await Candidate.measureTogether(
    runner,
    [...grids.map(defaultsOf), ...picked],
    pairs,
    finalMeasureOptions(workspace, goal),
  );
  const working = finalists.filter(({ failure }) => !failure);
  const inGrid = new Map(found.flat().map(({ config }) => [config.config, config]));
  const scored = ranked(
    goal,
    working.filter(({ config }) => inGrid.has(config.config)),
  );
  const feasible = scored.filter(({ violation }) => violation === 0);
  const tested = out.length > 0 ? await testOnHeldOut(workspace, goal, feasible, out) : undefined;
  const best = tested?.winner ?? feasible.at(0);
  const failedOnHeldOut = best ? feasible.slice(0, feasible.indexOf(best)) : [];
  const missed = tested?.heldOut.meetsConstraints === false ? feasible : failedOnHeldOut;
  const missOf = ({ config }: { config: string }): Pick<Figures, "meetsConstraints"> =>
    missed.some(({ candidate }) => candidate.config.config === config) ? { meetsConstraints: false } : {};
  const figures = ({ candidate }: ScoredCandidate): Figures => ({
    ...candidate.figures(goal),
    ...missOf(candidate.config),
    spec: inGrid.get(candidate.config.config)?.spec ?? candidate.config.spec,
  });
  const standing = scored.filter((each) => !failedOnHeldOut.includes(each));
  const bestOfSpecs = found.map((own) =>
    standing.find(({ candidate }) => own.some(({ config }) => config.config === candidate.config.config)),
  );
  const defaults = defaultsOf(best?.candidate.config ?? grids[0]);
  const defaultFigures = working.find(({ config }) => config.config === defaults.config)?.figures(goal);
  const result: TuneResult = {
    formatVersion: 1,
    minimize: goal.minimize,
    aggregate: goal.aggregate,
    where,
    limits: goal.constraints.map(({ typed, ...limit }) => limit),
    columns: goal.columns,
    best: best ? figures(best) : null,
    nearest: best ? [] : scored.slice(0, 3).map(figures),
    ties: best
      ? standing.filter((other) => other !== best && other.violation === 0 && isTie(goal, best, other)).map(figures)
      : [],
    defaults: defaultFigures ? { ...defaultFigures, ...missOf(defaults) } : null,
    bySpec: standing
      .filter((each) => bestOfSpecs.includes(each))
      .map((each) => ({ ...figures(each), meetsConstraints: each.violation === 0 && !missed.includes(each) })),
    front: frontOf(workspace, goal, scored).map(figures),
    frontColumns: grids.length > 1 ? goal.columns : frontColumns(goal.matching),
    evaluated: explorer.evaluated,
    gridSize: size,
    seed: settings.seed,
    pairs: pairs.map(({ name }) => name),
    heldOut: tested?.heldOut ?? null,
    failures: explorer.failures,
  };
  const works = (grid: Grid): boolean => working.some(({ config }) => config.config === defaultsOf(grid).config);
  const tried = [
    ...grids.filter(works).map((grid) => pointOf(grid, defaultsOf(grid))),
    ...grids.flatMap((grid, i) => found[i].map(({ config }) => pointOf(grid, config))),
  ];
  return { result, tried };
}

/** Searches some specs and their ranges for the best config under constraints. */
export async function tune(options: TuneOptions): Promise<TuneResult> {
  const goal = new Goal(options.minimize ?? "patch_bytes", options.where ?? [], options.aggregate);
  if (!options.algorithms?.length && options.config === undefined) throw new InputError(NOTHING_TO_SEARCH);
  const { out } = options;
  if (out !== undefined) assertResultsWritable(out);
  return withWorkspace(options, async (workspace) => {
    if (out === undefined) return (await tuneIn(workspace, goal, options)).result;
    return withLock(out, async () => {
      const { result, tried } = await tuneIn(workspace, goal, options);
      if (tried.length === 0) {
        workspace.observer.log?.(`No config works, so nothing was written to ${out}.`);
        return result;
      }
      await writeTried(out, workspace, tried, options, result);
      return { ...result, out };
    });
  });
}
