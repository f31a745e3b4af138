/**
 * Keeps a search across several specs fair: they get equal shares of the budget, and only comparable values are ranked
 * together.
 */
import { InputError } from "../../../files/errors.js";
import { setsProcessesApart } from "../../../record/metric-rules.js";
import { type Column, METRICS } from "../../../record/metrics.js";
import type { Grid } from "../../plan/configs.js";
import { runtimeOf } from "../../runtimes/index.js";
import type { Candidate } from "./candidate.js";

/**
 * Splits the budget equally among grids of these sizes. If a grid has fewer configs than its share, the others get the
 * rest.
 */
export function shareBudget(sizes: number[], budget: number): number[] {
  const shares = sizes.map(() => 0);
  let left = budget;
  for (const [rank, i] of [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]).entries()) {
    shares[i] = Math.min(sizes[i], Math.floor(left / (sizes.length - rank)));
    left -= shares[i];
  }
  return shares;
}

/** Why a column does not mean the same for all the specs, and the way out. */
export function timingMismatch(column: Column, grids: Grid[]): string | undefined {
  const [program, call] = [true, false].map(
    (outside) =>
      grids.find(({ contender }) => (runtimeOf(contender.source).timing === "process") === outside)?.contender.name,
  );
  if (!program || !call || !setsProcessesApart(column)) return undefined;
  const { pass, phase } = METRICS[column];
  const instead = pass === "memory" ? `${phase}_footprint_bytes` : "compressed_bytes or a footprint";
  return `${column} is not comparable between ${program}, a whole process, and ${call}, a call; use ${instead}, or tune them apart`;
}

/**
 * If some candidates compress their own patch and others do not, returns a message that says so and what to do instead.
 */
export function sizeMismatch(candidates: Candidate[]): string | undefined {
  const working = candidates.filter(({ failure }) => !failure);
  const [packed, plain] = [true, false].map(
    (wanted) => working.find(({ cells }) => cells.some(({ compresses }) => compresses) === wanted)?.config.label,
  );
  return packed && plain
    ? `patch_bytes is not comparable between ${packed}, which compresses its own patch, and ${plain}, which does not; use --minimize compressed_bytes`
    : undefined;
}

export function refuse(mismatch: string | undefined): void {
  if (mismatch) throw new InputError(mismatch);
}
