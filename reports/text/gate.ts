import type { Verdict } from "../analysis/gate.js";

/** Such as "2 regressed, 16 unchanged". */
export function tally(verdicts: Verdict[]): string {
  const names = [...new Set(verdicts.map(({ verdict }) => verdict))];
  return names.map((name) => `${verdicts.filter(({ verdict }) => verdict === name).length} ${name}`).join(", ");
}
