import { existsSync } from "node:fs";
import { InputError } from "../../../files/errors.js";
import { assertWritable } from "../../../files/write.js";
import { DEFAULT_TOLERANCES } from "../../../record/metrics.js";
import { cellKey } from "../../../record/results.js";
import { counted } from "../../../record/units.js";
import type { GateResult } from "../../../reports/analysis/gate.js";
import type { BenchmarkCase } from "../../measure/benchmark-case.js";
import type { Selection } from "../../plan/selection.js";
import { requireValgrind } from "../../platform/valgrind.js";
import type { Compressor } from "../../worker/compressor.js";
import { requireAmounts } from "../gate-options.js";
import { planRun, withWorkspace } from "../workspace.js";
import { BASELINE_VERSION, type Baseline, readBaseline } from "./baseline.js";
import type { Kind, Tolerances } from "./figures.js";
import { judge, type MeasuredCell, type MeasuredPair } from "./judge.js";
import { setupOf } from "./setup.js";
import { hasKind, update } from "./update.js";

export interface CheckOptions extends Selection, Tolerances {
  /** Default: `deltabench-baseline.json`. */
  baseline?: string;
  update?: boolean;
}

export const CHECK_DEFAULTS = { baseline: "deltabench-baseline.json", ...DEFAULT_TOLERANCES };
const NO_BASELINE: Baseline = { formatVersion: BASELINE_VERSION, pairs: [], cells: [] };

/** Splits a baseline into the lines for the chosen pairs and the rest. If no pairs were chosen, every line is checked. */
function split(baseline: Baseline, chosen: string[]): [Baseline, Baseline] {
  const part = (wanted: boolean): Baseline => {
    const belongs = ({ pair }: { pair: string }): boolean => (chosen.length === 0 || chosen.includes(pair)) === wanted;
    return { ...baseline, pairs: baseline.pairs.filter(belongs), cells: baseline.cells.filter(belongs) };
  };
  return [part(true), part(false)];
}

/** Whether any case has figures of this kind in the baseline, from the same setup. If none has, measuring them is useless. */
function hasComparable(kind: Kind, baseline: Baseline, cases: BenchmarkCase[], counter: string | undefined): boolean {
  const stored = new Map(baseline.cells.map((line) => [cellKey(line), line]));
  return cases.some(({ pair, config: { label, contender, params } }) => {
    const line = stored.get(cellKey({ pair: pair.name, config: label }));
    const now = setupOf(contender, params, counter)[kind];
    return hasKind(kind, line) && [undefined, now].includes(line?.measured_with?.[kind]);
  });
}

/** A compressed size is gated only after a compressor that the user has named. */
function measuredCell(
  { cell, runtime, config: { contender, params } }: BenchmarkCase,
  counter?: string,
  compressor?: Compressor,
): MeasuredCell[] {
  return cell
    ? [
        {
          ...cell,
          compressedBytes: compressor && cell.compressedBytes,
          runtime,
          setup: setupOf(contender, params, counter, compressor),
        },
      ]
    : [];
}

/** Gates patch sizes, memory and counts of instructions against a baseline file, or with `update` writes that file. */
export async function check(options: CheckOptions = {}): Promise<GateResult> {
  const { baseline: path = CHECK_DEFAULTS.baseline, sizeTolerance, memoryTolerance, instructionTolerance } = options;
  const tolerances = { sizeTolerance, memoryTolerance, instructionTolerance };
  requireAmounts(tolerances);
  if (options.update) assertWritable(path);
  const baseline = options.update && !existsSync(path) ? NO_BASELINE : readBaseline(path);
  return withWorkspace(options, async (workspace) => {
    const [chosen, others] = split(baseline, workspace.chosenPairs);
    const { sizesOnly, instructions } = workspace.settings;
    if (instructionTolerance !== undefined && !instructions)
      throw new InputError("--instruction-tolerance is for counts, so it needs --instructions");
    const counter = instructions ? requireValgrind().setup : undefined;
    const { cases } = await planRun(workspace);
    const isUseful = (kind: Kind): boolean => options.update === true || hasComparable(kind, chosen, cases, counter);
    await workspace.runner.measure(cases, {
      rounds: 0,
      memory: !sizesOnly && isUseful("memory"),
      instructions: instructions && isUseful("instruction"),
    });
    const cells = cases.flatMap((benchmark) => measuredCell(benchmark, counter, workspace.compressor));
    const pairs = workspace.pairs.map(
      (pair): MeasuredPair => ({
        pair: pair.name,
        old: pair.old.sha256,
        new: pair.new.sha256,
        exact: { old: pair.old.exactSha256, new: pair.new.exactSha256 },
      }),
    );
    if (options.update) return update(path, [chosen, others], pairs, cells, tolerances);
    const result = judge(chosen, pairs, cells, {
      ...tolerances,
      sizesOnly,
      instructions,
      compressed: workspace.compressor !== undefined,
    });
    if (others.pairs.length === 0) return result;
    return { ...result, summary: `${result.summary} Not chosen: ${counted(others.pairs.length, "other pair")}.` };
  });
}
