/** The verdict of `compare --instructions`. Counts are repeatable, so one count of each side is enough to decide. */
import { change, whole } from "../../../record/units.js";
import type { Verdict } from "../../../reports/analysis/gate.js";
import { movement } from "../../../reports/text/gate.js";

export interface CountVerdict extends Pick<Verdict, "verdict" | "detail" | "description" | "outcome"> {
  ratio?: { value: number };
  instructions?: { base: number; candidate: number };
}

/** A change counts if it is more than `threshold` percent, after allowing for `slack` instructions of noise. */
export function judgeCounts(
  base: number | undefined,
  candidate: number | undefined,
  threshold: number,
  slack = 0,
): CountVerdict {
  if (base === undefined || candidate === undefined)
    return { verdict: "not counted", detail: "one side has no count", outcome: "error" };
  const exceeds = (a: number, b: number): boolean => (a - slack) * 100 > b * (100 + threshold);
  const figures = {
    detail: `instructions from ${whole(base)} to ${whole(candidate)} (${change(base, candidate)})`,
    description: movement("count", "count", base, candidate),
    ratio: base > 0 ? { value: candidate / base } : undefined,
    instructions: { base, candidate },
  };
  if (exceeds(candidate, base)) return { verdict: "more instructions", outcome: "failed", ...figures };
  return { verdict: exceeds(base, candidate) ? "fewer instructions" : "no change", outcome: "passed", ...figures };
}
