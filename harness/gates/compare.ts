import { InputError } from "../../files/errors.js";
import type { Estimate } from "../../reports/analysis/statistics.js";
import { PHASES, type Phase } from "../../reports/record/results.js";
import { counted, duration } from "../../reports/units.js";
import { exitCodeOf, type GateResult, tally, type Verdict } from "../../reports/verdicts.js";
import { type Config, isOutside } from "../contenders/source.js";
import { Trial } from "../measure/trial.js";
import { expandGrids, type Grid, refuseAbsurd } from "../study/configs.js";
import type { Selection } from "../study/selection.js";
import { type Study, withStudy } from "../study/study.js";
import { BaseRef } from "./base-ref.js";
import { type CountVerdict, judgeCounts } from "./counts.js";
import { NODE_COUNT_SLACK, runsInNode } from "./figures.js";
import { requireAmounts } from "./options.js";
import { type Comparison, SequentialTest, sampleUntilSettled } from "./sequential.js";

export interface CompareOptions extends Selection {
  /** Compare each module with itself at this git ref. Without it, the first spec is the base and the second the candidate. */
  baseRef?: string;
  /** With `baseRef`: a shell command that is run in the base's copy before it is loaded. */
  build?: string;
  /** An unresolved verdict fails. */
  strict?: boolean;
  /** Percent. Default: 10, or 1 with `instructions`. */
  threshold?: number;
  /** Seconds of sampling. Default: 90 for each pair and config. */
  timeBudget?: number;
  /** Default: both. */
  phases?: Phase[];
}

export interface CompareResult extends GateResult {
  verdicts: (Verdict & { phase?: Phase; ratio?: Estimate; rounds?: number } & Pick<CountVerdict, "instructions">)[];
}

export const COMPARE_DEFAULTS = { threshold: 10, instructionThreshold: 1, secondsPerCell: 90 };

async function matchUp({ grids, pairs, workers }: Study, baseRef: BaseRef | undefined): Promise<Match[]> {
  if (baseRef === undefined && grids.length !== 2)
    throw new InputError("compare needs -a BASE -a CANDIDATE, or -a MODULE --base-ref REF");
  refuseAbsurd(grids, pairs.length);
  const sides: Grid[][] = baseRef === undefined ? [grids] : [];
  if (baseRef !== undefined) for (const grid of grids) sides.push([await baseRef.gridOf(grid), grid]);
  const matches: [Config, Config][] = [];
  for (const [baseGrid, candidateGrid] of sides) {
    const { configs: bases } = await expandGrids([baseGrid], workers);
    const { configs: candidates } = await expandGrids([candidateGrid], workers);
    if (baseRef) {
      matches.push(...candidates.map((candidate): [Config, Config] => [baseRef.twinOf(candidate, bases), candidate]));
      continue;
    }
    if (bases.length > 1 && bases.length !== candidates.length) {
      throw new InputError(
        `the base has ${bases.length} configs and the candidate ${candidates.length}; give the base one, or both the same number`,
      );
    }
    matches.push(...candidates.map((candidate, i): [Config, Config] => [bases[i] ?? bases[0], candidate]));
  }
  return matches;
}

type Match = [base: Config, candidate: Config];
type CompareVerdict = CompareResult["verdicts"][number];
type Finding = Omit<CompareVerdict, "pair" | "subject" | "phase">;
/** What was found for one phase of a base and a candidate. It stands only if neither has failed. */
interface Compared {
  trials: Trial[];
  phase: Phase;
  finding: Finding;
}

function verdictOf(
  { trials: [base, candidate], phase, finding }: Compared,
  baseRef: BaseRef | undefined,
): CompareVerdict {
  const kinds = [base, candidate].map(({ config }) => isOutside(config.contender.source));
  const [baseName, candidateName] = [base, candidate].map(
    ({ config }, i) => config.label + (kinds[i] && !kinds[1 - i] ? " (whole process)" : ""),
  );
  const where = { pair: base.pair.name, subject: `${candidateName} against ${baseName}, ${phase}`, phase };
  const failed = [base, candidate].find((trial) => !trial.ok)?.cell;
  if (failed) {
    const message = `${failed.label}: ${failed.status}: ${failed.message}`;
    return {
      ...where,
      verdict: "failed",
      detail: baseRef && failed === base.cell ? baseRef.explain(message) : message,
      outcome: failed.status === "unavailable" ? "error" : "failed",
    };
  }
  return { ...where, ...finding };
}

function judgeTimes({ decision, ratio, rounds }: SequentialTest): Finding {
  const bound = (value: number | undefined): string =>
    value === undefined || value > 1e9 ? "unknown" : value.toFixed(3);
  const detail = ratio
    ? `${ratio.value.toFixed(3)} times as long (${bound(ratio.low)} to ${bound(ratio.high)}), ${counted(rounds, "round")}`
    : "no time for a round";
  return {
    verdict: decision,
    detail,
    outcome: decision === "slower" ? "failed" : decision === "unresolved" ? "skipped" : "passed",
    ratio,
    rounds,
  };
}

/** Only what held is called a pass. What is unresolved stops a build under `strict` alone, since noise can cause it. */
export function conclude(measured: CompareResult["verdicts"], threshold: number, strict = false): CompareResult {
  const open = measured.filter(({ verdict }) => verdict === "unresolved");
  const openOutcome = strict ? "failed" : "skipped";
  const verdicts = measured.map((each): typeof each =>
    each.verdict === "unresolved" ? { ...each, outcome: openOutcome } : each,
  );
  const allOpen = !strict && open.length > 0 && open.length === measured.length;
  const exitCode = allOpen ? 0 : exitCodeOf(verdicts);
  const heading = allOpen
    ? "Not settled"
    : [open.length > 0 ? "Passed in part" : "Passed", "Failed", "Not settled"][exitCode];
  const sentences = [`${heading}. At a threshold of ${threshold}%: ${tally(verdicts) || "nothing was compared"}.`];
  if (open.length > 0) {
    sentences.push(
      strict ? "With --strict, unresolved fails." : "What is unresolved was not gated; --strict would fail it.",
    );
    sentences.push("To settle it, raise --time-budget or --threshold.");
  }
  return { gate: "compare", summary: sentences.join(" "), verdicts, exitCode };
}

async function compareTimes(
  study: Study,
  matches: Match[],
  phases: Phase[],
  threshold: number,
  timeBudget: number | undefined,
): Promise<Compared[]> {
  const { lab, observer } = study;
  const cells = study.pairs.flatMap((pair) =>
    matches.map((configs) => configs.map((config) => new Trial(pair, config))),
  );
  const budgetMs = 1000 * (timeBudget ?? COMPARE_DEFAULTS.secondsPerCell * cells.length);
  observer.log?.(`${counted(cells.length * phases.length, "comparison")}, with a budget of ${duration(budgetMs)}`);
  await lab.sizes(cells.flat(), false);
  await lab.rest();

  const comparisons = cells.flatMap((trials) =>
    phases.map((phase): Comparison & { trials: Trial[]; phase: Phase } => {
      const test = new SequentialTest(threshold / 100, cells.length * phases.length);
      const sample: Comparison["sample"] = async () => {
        observer.progress?.(`${phase} round ${test.rounds + 1} on ${trials[0].pair.name}`);
        return trials.every(({ ok }) => ok) ? lab.duel(trials, phase) : undefined;
      };
      return { trials, phase, test, sample };
    }),
  );
  await sampleUntilSettled(lab.random.shuffled(comparisons), budgetMs, () => performance.now());

  return comparisons.map(({ trials, phase, test }) => ({ trials, phase, finding: judgeTimes(test) }));
}

/** A base that several candidates share is counted once. */
async function compareCounts(
  { pairs, lab, observer }: Study,
  matches: Match[],
  phases: Phase[],
  threshold: number,
): Promise<Compared[]> {
  const cells = pairs.flatMap((pair) => {
    const trials = new Map(matches.flat().map((config) => [config, new Trial(pair, config)]));
    return matches.map((configs) => configs.flatMap((config) => trials.get(config) ?? []));
  });
  observer.log?.(`${counted(cells.length * phases.length, "comparison")}, by instructions under Valgrind`);
  await lab.measure([...new Set(cells.flat())], { rounds: 0, memory: false, instructions: true, phases });
  return cells.flatMap((trials) =>
    phases.map((phase) => {
      const [base, candidate] = trials.map(({ cell }) => cell?.[phase]?.instructions);
      const slack = trials.some(({ config }) => runsInNode(config.contender)) ? NODE_COUNT_SLACK : 0;
      return { trials, phase, finding: judgeCounts(base, candidate, threshold, slack) };
    }),
  );
}

/** Gates time, by measuring base and candidate side by side until their ratio is clear, or else their instructions. */
export async function compare(options: CompareOptions): Promise<CompareResult> {
  const { timeBudget, phases = [...PHASES] } = options;
  requireAmounts({ threshold: options.threshold, timeBudget });
  if (options.build !== undefined && options.baseRef === undefined)
    throw new InputError("--build builds the base's copy, so it needs --base-ref");
  return withStudy(options, async (study) => {
    const { instructions } = study.settings;
    if (instructions && timeBudget !== undefined)
      throw new InputError(
        "--time-budget is for times, and --instructions takes one count of each side; leave one out",
      );
    const threshold = options.threshold ?? COMPARE_DEFAULTS[instructions ? "instructionThreshold" : "threshold"];
    const baseRef = options.baseRef === undefined ? undefined : new BaseRef(options.baseRef, options.build, study);
    const matches = await matchUp(study, baseRef);
    const compared = instructions
      ? await compareCounts(study, matches, phases, threshold)
      : await compareTimes(study, matches, phases, threshold, timeBudget);
    const verdicts = compared.map((each) => verdictOf(each, baseRef));
    const result = conclude(verdicts, threshold, options.strict);
    const figure = instructions ? "instructions" : "time";
    const notes = [
      ...(instructions ? ["Judged by instructions, not by time."] : []),
      ...PHASES.filter((phase) => !phases.includes(phase)).map((phase) => `Not gated: ${phase} ${figure}.`),
      ...(baseRef?.caveats ?? []),
    ];
    return { ...result, summary: [result.summary, ...notes].join(" ") };
  });
}
