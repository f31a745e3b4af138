/** Writes the usual outputs of a run for the configs that a search tried. */
import type { Results } from "../../../record/results.js";
import type { Grid } from "../../plan/configs.js";
import { argumentsOf } from "../../plan/selection.js";
import type { Config } from "../../runtimes/contender.js";
import { writeResults } from "../../store/output-folder.js";
import { measureAll } from "../run.js";
import type { Workspace } from "../workspace.js";
import type { TuneOptions, TuneResult } from "./options.js";

/** A longer range is not recorded, because a map has no room for its untried values. */
const MAX_AXIS = 64;

/** A grid of just this config, labelled by the parameters that `grid` names. */
export function pointOf(grid: Grid, { params }: Config): Grid {
  return {
    ...grid,
    axes: grid.axes.flatMap((axis) => (params[axis.key] === undefined ? [] : { ...axis, values: [params[axis.key]] })),
  };
}

function commandOf(options: TuneOptions): string[] {
  const { minimize, where = [], aggregate, budget, holdout } = options;
  return [
    "tune",
    ...argumentsOf(options),
    ...Object.entries({ minimize, aggregate, budget }).flatMap(([flag, value]) =>
      value === undefined ? [] : [`--${flag}`, String(value)],
    ),
    ...where.flatMap((text) => ["--where", text]),
    ...(holdout === undefined ? [] : [holdout ? "--holdout" : "--no-holdout"]),
    ...["-o", "results"],
  ];
}

function searchOf({ grids }: Workspace, result: TuneResult): Results["search"] {
  const { best, heldOut, minimize, aggregate, where, pairs, evaluated, gridSize, failures } = result;
  return {
    best: best && heldOut?.meetsConstraints !== false ? best.config : undefined,
    minimize,
    aggregate,
    where,
    pairs,
    evaluated,
    gridSize,
    failed: failures.length,
    axes: grids.flatMap(({ contender, axes }) =>
      axes
        .filter(({ values }) => values.length <= MAX_AXIS)
        .map(({ key, values }) => ({ algorithm: contender.name, key, values })),
    ),
  };
}

/**
 * The search measured its configs one after another, and only in the goal's columns. So they are all measured again
 * here, side by side and on every pair. The caller must hold the folder's lock.
 */
export async function writeTried(
  out: string,
  workspace: Workspace,
  points: Grid[],
  options: TuneOptions,
  result: TuneResult,
): Promise<void> {
  const results = await measureAll({ ...workspace, grids: points }, commandOf(options));
  workspace.observer.progress?.("drawing the report");
  await writeResults(out, { ...results, search: searchOf(workspace, result) });
}
