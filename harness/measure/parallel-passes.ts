/** The passes whose figures a busy machine does not change. Each runs on every core, in a fresh process for each phase. */
import { PHASES, type Phase, type PhaseRecord } from "../../record/results.js";
import { findGnuTime } from "../platform/programs.js";
import type { Workers } from "../processes/workers.js";
import type { Checked, Reply } from "../worker/protocol.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import { countInstructions } from "./instruction-pass.js";
import type { MeasureOptions } from "./options.js";
import type { Observer } from "./progress.js";

export interface ParallelPass {
  name: "memory" | "instructions";
  /** About how many worker starts, and how many calls, it costs. */
  cost: { starts: number; calls: number };
  /** The reply holds the field of the phase's record that has the pass's name. */
  measure(benchmark: BenchmarkCase, phase: Phase): Promise<Reply<Checked & Pick<PhaseRecord, ParallelPass["name"]>>>;
}

export interface ParallelStep {
  pass: ParallelPass;
  benchmark: BenchmarkCase;
  phase: Phase;
}

function memoryPass(workers: Workers, observer: Observer): ParallelPass {
  let gnuTime: { path: string | undefined } | undefined;
  return {
    name: "memory",
    cost: { starts: 1.7, calls: 1 },
    measure(benchmark, phase) {
      if (benchmark.cell?.timing === "process" && !gnuTime) {
        gnuTime = { path: findGnuTime() };
        if (!gnuTime.path)
          observer.log?.("Outside programs' memory is not measured: that needs GNU time (apt install time).");
      }
      return workers.once("memory", { ...benchmark.task(phase, workers.scratch), timeProgram: gnuTime?.path });
    },
  };
}

function instructionPass(workers: Workers): ParallelPass {
  return {
    name: "instructions",
    cost: { starts: 100, calls: 200 },
    measure: (benchmark, phase) => countInstructions(benchmark, phase, workers),
  };
}

export function parallelPasses(workers: Workers, observer: Observer): ParallelPass[] {
  return [memoryPass(workers, observer), instructionPass(workers)];
}

/** What a benchmark still lacks of these passes. */
export function parallelSteps(passes: ParallelPass[], benchmark: BenchmarkCase, needs: MeasureOptions): ParallelStep[] {
  if (benchmark.cell && !benchmark.ok) return [];
  return passes
    .filter(({ name }) => needs[name])
    .flatMap((pass) => (needs.phases ?? PHASES).map((phase) => ({ pass, benchmark, phase })))
    .filter(({ pass, phase }) => benchmark.cell?.[phase]?.[pass.name] === undefined);
}
