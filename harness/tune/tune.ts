import type { Pair } from "../../corpus/pair.js";
import { Random } from "../../corpus/random.js";
import { InputError } from "../../files/errors.js";
import { logRatio } from "../../reports/analysis/paired.js";
import { estimate, paretoFront } from "../../reports/analysis/statistics.js";
import { type Column, METRICS } from "../../reports/record/metrics.js";
import { counted, whole } from "../../reports/units.js";
import type { Config } from "../contenders/source.js";
import { makeConfig, rejections } from "../study/configs.js";
import { gridSize } from "../study/spec.js";
import { type Selection, type Study, withStudy } from "../study/study.js";
import { Candidate, type Figures } from "./candidate.js";
import { Goal, meanOf } from "./goal.js";
import { byScore, type Point, type Score, searchGrid } from "./search.js";

export interface TuneOptions extends Selection {
  /** A column of results.csv. Default: `patch_bytes`. */
  minimize?: string;
  /** Constraints, such as `encode_peak_bytes<=8MiB`. Each must hold on every pair. */
  where?: string[];
  /** The most configs to try. Default: 100. */
  budget?: number;
  /** Leave a third of the pairs out of the search, to test the winner on. Default: true. */
  holdout?: boolean;
}

export interface TuneResult {
  formatVersion: 1;
  minimize: Column;
  where: string[];
  /** The columns that the goal names. */
  columns: Column[];
  /** Null if nothing met the constraints. */
  best: Figures | null;
  /** Then: the configs that came closest. */
  nearest: Figures[];
  /** Finalists that cannot be told from the best. */
  ties: Figures[];
  defaults: Figures | null;
  /** Among the finalists: those that no other beats in size, encode time and encode memory at once. */
  front: Figures[];
  evaluated: number;
  gridSize: number;
  seed: number;
  pairs: string[];
  heldOut: { pairs: string[]; best: Figures; defaults: Figures | null; meetsConstraints: boolean } | null;
  /** Configs that failed or were rejected, with the reason. */
  failures: { config: string; reason: string }[];
}

export const DEFAULT_BUDGET = 100;
/** The finalists are this many of the best, and as many again from along the trade-off of size against time. */
const FINALISTS = 5;
const FRONT: Column[] = ["patch_bytes", "encode_ms", "encode_footprint_bytes"];

/** Figures without an interval tie within this share. Of the times, that is a first call's. */
const TIE = { size: 1e-12, memory: 0.02, instructions: 0.001, time: 0.1 };

type Scored = Score & { candidate: Candidate };
const ranked = (goal: Goal, candidates: Candidate[]): Scored[] =>
  candidates.map((candidate) => ({ ...goal.score(candidate.cells), candidate })).sort(byScore);

async function explore(
  { grids: [{ contender, axes }], lab, workers, settings, observer }: Study,
  pairs: Pair[],
  goal: Goal,
  budget: number,
): Promise<{ candidates: Candidate[]; failures: TuneResult["failures"]; defaults: Config }> {
  const dimensions = axes.map(({ values }) => ({
    size: values.length,
    ordered: values.every((value) => typeof value === "number"),
  }));
  const sorted = axes.map(({ values }, i) =>
    dimensions[i].ordered ? values.toSorted((a, b) => Number(a) - Number(b)) : values,
  );
  const configAt = (point: Point): Config =>
    makeConfig(contender, Object.fromEntries(axes.map(({ key }, i) => [key, sorted[i][point[i]]])));
  const defaults = makeConfig(contender, {});
  const start = axes.map(({ key }, i) => Math.max(0, sorted[i].indexOf(defaults.params[key])));
  // The defaults are measured too. Where they lie outside the grid they cost one of the budget, unless it covers the grid.
  const reserved = configAt(start).config !== defaults.config && budget > 1 && budget < gridSize(axes) ? 1 : 0;
  const candidates: Candidate[] = [];
  const failures: TuneResult["failures"] = [];
  const evaluate = async (point: Point): Promise<Score> => {
    const candidate = new Candidate(configAt(point), pairs);
    observer.progress?.(
      `config ${candidates.length + failures.length + 1} of at most ${budget}: ${candidate.config.label}`,
    );
    const [rejected] = await rejections(contender, [candidate.config], workers);
    if (!rejected) await lab.measure(candidate.trials, goal.needs(1), { quiet: true });
    const { failure } = candidate;
    const reason = rejected ?? (failure && `${failure.status} on ${failure.pair}: ${failure.message}`);
    if (reason) failures.push({ config: candidate.config.spec, reason });
    else candidates.push(candidate);
    return goal.score(candidate.cells);
  };
  await searchGrid(dimensions, start, evaluate, budget - reserved, new Random(settings.seed));
  return { candidates, failures, defaults };
}

function pickFinalists(scored: Scored[]): Config[] {
  const size = ({ cells }: Candidate): number => meanOf("patch_bytes", cells) ?? Infinity;
  const all = scored.map(({ candidate }) => candidate);
  const front = paretoFront(all, (each) => [size(each), meanOf("encode_ms", each.cells) ?? each.roughEncodeMs]).sort(
    (a, b) => size(a) - size(b),
  );
  const spread = Array.from(
    { length: FINALISTS },
    (_, i) => front[Math.round((i * (front.length - 1)) / (FINALISTS - 1))] ?? [],
  ).flat();
  return [...all.slice(0, FINALISTS), ...spread].map(({ config }) => config);
}

function isTie({ minimize }: Goal, a: Scored, b: Scored): boolean {
  const { pass, phase = "encode" } = METRICS[minimize];
  if (pass !== "time" || minimize.includes("_first_"))
    return Math.abs(a.objective - b.objective) <= a.objective * TIE[pass];
  const ratio = logRatio(
    a.candidate.cells.map((cell, i) => [cell, b.candidate.cells[i]]),
    phase,
  );
  const { low = 0, high = Infinity } = ratio ? estimate(ratio) : {};
  return low <= 1 && high >= 1;
}

async function tuneStudy(
  study: Study,
  goal: Goal,
  { budget = DEFAULT_BUDGET, holdout = true, where = [] }: TuneOptions,
): Promise<TuneResult> {
  const { lab, settings, observer, grids } = study;
  const size = gridSize(grids[0].axes);
  if (grids.length !== 1 || size < 2)
    throw new InputError("tune needs one spec with ranges, such as -a dez:hsize=4..32:hstep=1..32");
  if (!Number.isInteger(budget) || budget < 1) throw new InputError("the budget must be a whole number of at least 1");
  const unmeasured = goal.columns.find((column) => ["time", "memory"].includes(METRICS[column].pass));
  if (settings.sizesOnly && unmeasured) throw new InputError(`--sizes-only does not measure ${unmeasured}`);
  const outCount = holdout && study.pairs.length > 1 ? Math.max(1, Math.floor(study.pairs.length / 3)) : 0;
  const out = new Random(settings.seed).shuffled(study.pairs).slice(0, outCount);
  const pairs = study.pairs.filter((pair) => !out.includes(pair));
  observer.log?.(
    `Trying at most ${whole(Math.min(budget, size))} of ${counted(size, "config")} on ${counted(pairs.length, "pair")}`,
  );

  const { candidates, failures, defaults } = await explore(study, pairs, goal, Math.min(budget, size));
  const absent = goal.columns.find(
    (column) => candidates.length > 0 && meanOf(column, candidates[0].cells) === undefined,
  );
  if (absent) throw new InputError(`${defaults.label} has no ${absent}`);
  const searched = ranked(goal, candidates);
  // The search picked these for their luck as much as their speed, so they are measured afresh before anything is decided.
  const wanted = goal.needs(settings.rounds);
  const timed = {
    ...wanted,
    rounds: settings.rounds,
    memory: true,
    phases: [...new Set(["encode" as const, ...(wanted.phases ?? [])])],
  };
  const everything = {
    ...(settings.sizesOnly ? wanted : timed),
    instructions: wanted.instructions || settings.instructions,
  };
  const finalists = await Candidate.measureTogether(lab, [defaults, ...pickFinalists(searched)], pairs, everything);
  const inGrid = new Map(candidates.map(({ config }) => [config.config, config]));
  const scored = ranked(
    goal,
    finalists.filter(({ config, failure }) => inGrid.has(config.config) && !failure),
  );
  const figures = ({ candidate }: Scored): Figures => ({
    ...candidate.figures(),
    spec: inGrid.get(candidate.config.config)?.spec ?? candidate.config.spec,
  });
  const best = scored[0]?.violation === 0 ? scored[0] : undefined;
  const working = (candidate: Candidate | undefined): Figures | null =>
    candidate && !candidate.failure ? candidate.figures() : null;

  let heldOut: TuneResult["heldOut"] = null;
  if (best && out.length > 0) {
    const tested = await Candidate.measureTogether(
      lab,
      [defaults, best.candidate.config],
      out,
      goal.needs(settings.rounds),
    );
    const winner = tested[tested.length - 1];
    heldOut = {
      pairs: out.map(({ name }) => name),
      best: winner.figures(),
      defaults: working(tested[0]),
      meetsConstraints: goal.score(winner.cells).violation === 0,
    };
  }
  const costs = ({ candidate }: Scored): number[] => FRONT.map((column) => meanOf(column, candidate.cells) ?? 0);
  return {
    formatVersion: 1,
    minimize: goal.minimize,
    where,
    columns: goal.columns,
    best: best ? figures(best) : null,
    nearest: best ? [] : scored.slice(0, 3).map(figures),
    ties: best
      ? scored.filter((other) => other !== best && other.violation === 0 && isTie(goal, best, other)).map(figures)
      : [],
    defaults: working(finalists[0]),
    front: settings.sizesOnly
      ? []
      : paretoFront(scored, costs)
          .sort((a, b) => costs(a)[0] - costs(b)[0])
          .map(figures),
    evaluated: candidates.length + failures.length,
    gridSize: size,
    seed: settings.seed,
    pairs: pairs.map(({ name }) => name),
    heldOut,
    failures,
  };
}

/** Searches a spec's ranges for the best config under constraints. */
export async function tune(options: TuneOptions): Promise<TuneResult> {
  const goal = new Goal(options.minimize ?? "patch_bytes", options.where ?? []);
  return withStudy(options, (study) => tuneStudy(study, goal, options));
}
