/** Measures each base beside its candidate, by time or by instructions. */

import type { Phase } from "../../../record/results.js";
import { counted, duration, ratioWithInterval } from "../../../record/units.js";
import type { Verdict } from "../../../reports/analysis/gate.js";
import type { Estimate } from "../../../statistics/intervals.js";
import { type SampledTest, SequentialTest, sampleUntilSettled } from "../../../statistics/sequential-test.js";
import { BenchmarkCase } from "../../measure/benchmark-case.js";
import { COMPARE_DEFAULTS } from "../gate-options.js";
import type { Workspace } from "../workspace.js";
import { type CountVerdict, judgeCounts } from "./counts.js";
import type { Matchup } from "./match-up.js";

export interface CompareVerdict extends Verdict, Pick<CountVerdict, "instructions"> {
  phase?: Phase;
  ratio?: Estimate;
  rounds?: number;
}

type Conclusion = Omit<CompareVerdict, "pair" | "subject" | "phase">;

/** The result for one phase of a base and a candidate. It is valid only if neither has failed. */
export interface Compared {
  cases: BenchmarkCase[];
  phase: Phase;
  finding: Conclusion;
}

function judgeTimes({ decision, ratio, rounds }: SequentialTest): Conclusion {
  const bound = (value: number | undefined): string =>
    value === undefined || value > 1e9 ? "unknown" : value.toFixed(3);
  const detail = ratio
    ? `${ratio.value.toFixed(3)} times as long (${bound(ratio.low)} to ${bound(ratio.high)}), ${counted(rounds, "round")}`
    : "no time for a round";
  return {
    verdict: decision,
    detail,
    description: ratio && `takes ${ratioWithInterval(ratio, " times as long", "interval ")}`,
    outcome: decision === "slower" ? "failed" : decision === "unresolved" ? "skipped" : "passed",
    ratio,
    rounds,
  };
}

export async function compareTimes(
  workspace: Workspace,
  matches: Matchup[],
  phases: Phase[],
  threshold: number,
  timeBudget: number | undefined,
): Promise<Compared[]> {
  const { runner, observer } = workspace;
  const cells = workspace.pairs.flatMap((pair) =>
    matches.map((configs) => configs.map((config) => new BenchmarkCase(pair, config))),
  );
  const budgetMs = 1000 * (timeBudget ?? COMPARE_DEFAULTS.secondsPerCell * cells.length);
  observer.log?.(`${counted(cells.length * phases.length, "comparison")}, with a budget of ${duration(budgetMs)}`);
  await runner.sizes(cells.flat());
  await runner.stopWorkers();

  const comparisons = cells.flatMap((cases) =>
    phases.map((phase): SampledTest & { cases: BenchmarkCase[]; phase: Phase } => {
      const test = new SequentialTest(threshold / 100, cells.length * phases.length);
      const sample: SampledTest["sample"] = async () => {
        observer.progress?.(`${phase} round ${test.rounds + 1} on ${cases[0].pair.name}`);
        return cases.every(({ ok }) => ok) ? runner.timePair(cases, phase) : undefined;
      };
      return { cases, phase, test, sample };
    }),
  );
  await sampleUntilSettled(runner.random.shuffled(comparisons), budgetMs, () => performance.now());

  return comparisons.map(({ cases, phase, test }) => ({ cases, phase, finding: judgeTimes(test) }));
}

/** A base that several candidates share is counted once. */
export async function compareCounts(
  { pairs, runner, observer }: Workspace,
  matches: Matchup[],
  phases: Phase[],
  threshold: number,
): Promise<Compared[]> {
  const cells = pairs.flatMap((pair) => {
    const cases = new Map(matches.flat().map((config) => [config, new BenchmarkCase(pair, config)]));
    return matches.map((configs) => configs.flatMap((config) => cases.get(config) ?? []));
  });
  observer.log?.(`${counted(cells.length * phases.length, "comparison")}, by instructions under Valgrind`);
  await runner.measure([...new Set(cells.flat())], { rounds: 0, memory: false, instructions: true, phases });
  return cells.flatMap((cases) =>
    phases.map((phase) => {
      const [base, candidate] = cases.map(({ cell }) => cell?.[phase]?.instructions);
      const slack = Math.max(...cases.map(({ runtime }) => runtime.instructionSlack));
      return { cases, phase, finding: judgeCounts(base, candidate, threshold, slack) };
    }),
  );
}
