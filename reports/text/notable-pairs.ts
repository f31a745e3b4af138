import { listed, whole } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import type { PairReason } from "../analysis/notable-pairs.js";
import { chooseNotablePairs } from "../analysis/notable-pairs.js";

const REASON_NAMES: Record<PairReason, string> = {
  failures: "failures",
  worst: "contenders' worst",
  best: "contenders' best",
  largest: "the largest",
  otherKinds: "other kinds of data",
};

/** Says which pairs `notablePairs` chose. It is empty if they are all of the pairs, or none. */
export function notablePairsNote(dataset: Dataset, limit: number): string {
  if (dataset.pairs.length <= limit || limit === 0) return "";
  const reasons = chooseNotablePairs(dataset, limit).reasons.map((reason) => REASON_NAMES[reason]);
  return `Shown are ${limit} of ${whole(dataset.pairs.length)} pairs: ${listed(reasons)}.`;
}
