/** The passes whose figures a busy machine does not change. Each runs on every core, in a fresh process for each phase. */
import { PHASES, type Phase, type PhaseRecord } from "../../record/results.js";
import { findGnuTime } from "../platform/programs.js";
import type { Workers } from "../processes/workers.js";
import type { Checked, Reply } from "../worker/protocol.js";
import type { Trial } from "./benchmark-case.js";
import { countInstructions } from "./instruction-pass.js";
import type { Needs } from "./options.js";
import type { Observer } from "./progress.js";

export interface BusyPass {
  name: "memory" | "instructions";
  /** About how many worker starts, and how many calls, it costs. */
  cost: { starts: number; calls: number };
  /** The reply holds the field of the phase's record that has the pass's name. */
  measure(trial: Trial, phase: Phase): Promise<Reply<Checked & Pick<PhaseRecord, BusyPass["name"]>>>;
}

export interface BusyStep {
  pass: BusyPass;
  trial: Trial;
  phase: Phase;
}

function memoryPass(workers: Workers, observer: Observer): BusyPass {
  let gnuTime: { path: string | undefined } | undefined;
  return {
    name: "memory",
    cost: { starts: 1.7, calls: 1 },
    measure(trial, phase) {
      if (trial.cell?.timing === "process" && !gnuTime) {
        gnuTime = { path: findGnuTime() };
        if (!gnuTime.path)
          observer.log?.("Outside programs' memory is not measured: that needs GNU time (apt install time).");
      }
      return workers.once("memory", { ...trial.task(phase, workers.scratch), timeProgram: gnuTime?.path });
    },
  };
}

function instructionPass(workers: Workers): BusyPass {
  return {
    name: "instructions",
    cost: { starts: 100, calls: 200 },
    measure: (trial, phase) => countInstructions(trial, phase, workers),
  };
}

export function busyPasses(workers: Workers, observer: Observer): BusyPass[] {
  return [memoryPass(workers, observer), instructionPass(workers)];
}

/** What a trial still lacks of these passes. */
export function busySteps(passes: BusyPass[], trial: Trial, needs: Needs): BusyStep[] {
  if (trial.cell && !trial.ok) return [];
  return passes
    .filter(({ name }) => needs[name])
    .flatMap((pass) => (needs.phases ?? PHASES).map((phase) => ({ pass, trial, phase })))
    .filter(({ pass, phase }) => trial.cell?.[phase]?.[pass.name] === undefined);
}
