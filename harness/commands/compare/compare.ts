import { InputError } from "../../../files/errors.js";
import { PHASES, type Phase } from "../../../record/results.js";
import type { GateResult } from "../../../reports/analysis/gate.js";
import { exitCodeOf } from "../../../reports/analysis/gate.js";
import { tally } from "../../../reports/text/gate.js";
import type { Selection } from "../../plan/selection.js";
import { COMPARE_DEFAULTS, requireAmounts } from "../gate-options.js";
import { withWorkspace } from "../workspace.js";
import { BaseRef } from "./base-ref.js";
import { matchUp } from "./match-up.js";
import { type Compared, type CompareVerdict, compareCounts, compareTimes } from "./side-by-side.js";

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
  verdicts: CompareVerdict[];
}

function verdictOf(
  { cases: [base, candidate], phase, finding }: Compared,
  baseRef: BaseRef | undefined,
): CompareVerdict {
  const isProcess = [base, candidate].map(({ timing }) => timing === "process");
  const [baseName, candidateName] = [base, candidate].map(
    ({ config }, i) => config.label + (isProcess[i] && !isProcess[1 - i] ? " (whole process)" : ""),
  );
  const where = { pair: base.pair.name, subject: `${candidateName} against ${baseName}, ${phase}`, phase };
  const failed = [base, candidate].find((benchmark) => !benchmark.ok)?.cell;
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

/** Sums up the verdicts. An unresolved one is never called a pass, but it fails only under `strict`, because noise can cause it. */
export function conclude(measured: CompareVerdict[], threshold: number, strict = false): CompareResult {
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
  const sentences = [`${heading}: ${tally(verdicts) || "nothing was compared"}, at a threshold of ${threshold}%.`];
  if (open.length > 0) {
    sentences.push(
      strict ? "With --strict, unresolved fails." : "What is unresolved was not gated; --strict would fail it.",
    );
    sentences.push("To settle it, raise --time-budget or --threshold.");
  }
  return { gate: "compare", summary: sentences.join(" "), verdicts, exitCode };
}

/** Gates time, by measuring base and candidate side by side until their ratio is clear, or else their instructions. */
export async function compare(options: CompareOptions): Promise<CompareResult> {
  const { timeBudget, phases = [...PHASES] } = options;
  requireAmounts({ threshold: options.threshold, timeBudget });
  if (options.build !== undefined && options.baseRef === undefined)
    throw new InputError("--build builds the base's copy, so it needs --base-ref");
  return withWorkspace(options, async (workspace) => {
    const { instructions } = workspace.settings;
    if (instructions && timeBudget !== undefined)
      throw new InputError(
        "--time-budget is for times, and --instructions takes one count of each side; leave one out",
      );
    const threshold = options.threshold ?? COMPARE_DEFAULTS[instructions ? "instructionThreshold" : "threshold"];
    const baseRef = options.baseRef === undefined ? undefined : new BaseRef(options.baseRef, options.build, workspace);
    const matches = await matchUp(workspace, baseRef);
    const compared = instructions
      ? await compareCounts(workspace, matches, phases, threshold)
      : await compareTimes(workspace, matches, phases, threshold, timeBudget);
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
