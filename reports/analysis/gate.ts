/** The outcome of a gate, which is `check` or `compare`. */

export interface Verdict {
  pair: string;
  subject: string;
  verdict: string;
  detail: string;
  /** `error`: the gate could not be applied. `skipped`: it was, but did not settle. */
  outcome: "passed" | "failed" | "error" | "skipped";
}

export interface GateResult {
  gate: "check" | "compare";
  /** The outcome in a few sentences: what was gated, and what was not. */
  summary: string;
  verdicts: Verdict[];
  exitCode: 0 | 1 | 2;
}

/** A gate passes only if something was checked and held. */
export function exitCodeOf(verdicts: Verdict[]): GateResult["exitCode"] {
  const has = (outcome: Verdict["outcome"]): boolean => verdicts.some((each) => each.outcome === outcome);
  if (has("failed")) return 1;
  return has("error") || !has("passed") ? 2 : 0;
}
