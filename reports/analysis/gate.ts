/** The outcome of a gate, which is `check` or `compare`. */

export interface Verdict {
  pair: string;
  subject: string;
  verdict: string;
  /** Names figures by their columns, and gives them in full. */
  detail: string;
  /** The same in plain words and units, where that differs. */
  description?: string;
  /** The new figure over the old. Of several that moved, the one that moved furthest. */
  ratio?: { value: number };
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

const OUTCOMES: Verdict["outcome"][] = ["failed", "error", "skipped", "passed"];

/** Sorts by outcome, and then by how far the figure moved. A failure that has no figure, such as a crash, is the worst. */
export function worstFirst(verdicts: Verdict[]): Verdict[] {
  const rank = ({ outcome, verdict }: Verdict): number => OUTCOMES.indexOf(outcome) + (verdict === "unchanged" ? 1 : 0);
  const growth = ({ ratio }: Verdict): number => ratio?.value ?? Number.MAX_VALUE;
  return verdicts.toSorted((a, b) => rank(a) - rank(b) || growth(b) - growth(a));
}

/** A gate passes only if something was checked and held. */
export function exitCodeOf(verdicts: Verdict[]): GateResult["exitCode"] {
  const has = (outcome: Verdict["outcome"]): boolean => verdicts.some((each) => each.outcome === outcome);
  if (has("failed")) return 1;
  return has("error") || !has("passed") ? 2 : 0;
}
