/** Runs the passes whose figures do not depend on how busy the machine is, and which may therefore use every core. */
import { PHASES, type Phase, type PhaseRecord } from "../../record/results.js";
import type { Pool } from "../processes/pool.js";
import type { Checked, Reply } from "../worker/protocol.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import type { MeasureOptions } from "./options.js";
import type { Step } from "./progress.js";

export interface ParallelPass {
  /** Also the name of the option that asks for it, and of the field of a phase's record that it fills. */
  name: "memory" | "instructions";
  measure(benchmark: BenchmarkCase, phase: Phase): Promise<Reply<Checked & Pick<PhaseRecord, ParallelPass["name"]>>>;
}

export interface ParallelStep extends Step {
  pass: ParallelPass["name"];
  phase: Phase;
  measure: ParallelPass["measure"];
}

/** The steps of these passes that are asked for, and that a case does not have yet. */
export function missingSteps(
  passes: ParallelPass[],
  benchmark: BenchmarkCase,
  options: MeasureOptions,
): ParallelStep[] {
  if (benchmark.cell && !benchmark.ok) return [];
  return passes
    .filter(({ name }) => options[name])
    .flatMap(({ name, measure }) =>
      (options.phases ?? PHASES).map((phase) => ({ pass: name, measure, benchmark, phase })),
    )
    .filter(({ pass, phase }) => benchmark.cell?.[phase]?.[pass] === undefined);
}

export function runSteps(pool: Pool, steps: ParallelStep[], done: (step: Step) => void): Promise<void> {
  return pool.run(steps, {
    async attempt({ pass, measure, benchmark, phase }) {
      const reply = benchmark.ok ? await measure(benchmark, phase) : undefined;
      if (reply?.ok && benchmark.accept(phase, reply))
        Object.assign(benchmark.recordOf(phase), { [pass]: reply.value[pass] });
      return { failure: reply?.ok ? undefined : reply, bytes: benchmark.highestBytes };
    },
    finish(step, failure) {
      if (failure) step.benchmark.accept(step.phase, failure);
      done(step);
    },
  });
}
