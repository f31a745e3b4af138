import { planRun, withWorkspace } from "../harness/commands/workspace.js";
import type { MeasureOptions } from "../harness/measure/options.js";
import type { Selection } from "../harness/plan/selection.js";
import { RESULTS_VERSION, type Results } from "../record/results.js";
import { CAPPED } from "./kit.js";

/** As `run`, but with just the passes that a benchmark needs. */
export function measure(selection: Selection, needs: MeasureOptions): Promise<Results> {
  return withWorkspace({ ...CAPPED, ...selection }, async (workspace) => {
    const { plan, cases } = await planRun(workspace);
    await workspace.runner.measure(cases, needs);
    const cells = cases.flatMap((benchmark) => benchmark.cell ?? []);
    return {
      formatVersion: RESULTS_VERSION,
      created: "",
      command: [],
      machines: [workspace.runner.machine],
      ...plan,
      cells,
    };
  });
}
