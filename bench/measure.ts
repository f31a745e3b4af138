import { planStudy, withStudy } from "../harness/commands/workspace.js";
import type { Needs } from "../harness/measure/options.js";
import type { Selection } from "../harness/plan/selection.js";
import { RESULTS_VERSION, type Results } from "../record/results.js";
import { CAPPED } from "./kit.js";

/** As `run`, but with just the passes that a benchmark needs. */
export function measure(selection: Selection, needs: Needs): Promise<Results> {
  return withStudy({ ...CAPPED, ...selection }, async (study) => {
    const { plan, trials } = await planStudy(study);
    await study.lab.measure(trials, needs);
    const cells = trials.flatMap((trial) => trial.cell ?? []);
    return { formatVersion: RESULTS_VERSION, created: "", command: [], machines: [study.lab.machine], ...plan, cells };
  });
}
