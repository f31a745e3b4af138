/** The words of a gate's outcome, which the terminal and the Markdown summary share. */
import { binarySize, difference, whole } from "../../record/units.js";
import { type Verdict, worstFirst } from "../analysis/gate.js";

/** Such as "2 regressed, 16 unchanged". */
export function tally(verdicts: Verdict[]): string {
  const names = [...new Set(worstFirst(verdicts).map(({ verdict }) => verdict))];
  return names.map((name) => `${verdicts.filter(({ verdict }) => verdict === name).length} ${name}`).join(", ");
}

/** A summary's first sentence is the verdict. */
export function splitSummary(summary: string): { verdict: string; notes: string } {
  const [verdict, ...notes] = summary.split(/(?<=\.) (?=[A-Z])/);
  return { verdict, notes: notes.join(" ") };
}

/** Such as "patch 8.6% larger, from 18,214 to 19,779 bytes". */
export function movement(name: string, unit: "bytes" | "memory" | "count", was: number, is: number): string {
  const words: [string, string, string] | undefined = unit === "bytes" ? undefined : ["lower", "higher", "as high"];
  const by = was === is ? " the same" : was > 0 ? ` ${difference(is / was, words)}` : "";
  const isRounded = unit === "memory" && binarySize(was) !== binarySize(is);
  const [from, to] = [was, is].map(isRounded ? binarySize : whole);
  return `${name}${by}, from ${from} to ${to}${isRounded || unit === "count" ? "" : " bytes"}`;
}
