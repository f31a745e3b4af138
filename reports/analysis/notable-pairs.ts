/** Chooses the pairs to show when they do not all fit. */

import type { PairRecord } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import type { PairRatio } from "./comparison.js";
import type { Dataset } from "./dataset.js";
import { summaryOf } from "./summary.js";

const REASONS = ["failures", "worst", "best", "largest", "otherKinds"] as const;
/** Why a pair is shown. */
export type PairReason = (typeof REASONS)[number];

/**
 * Returns each delta algorithm's worst pair relative to the reference, or with `sign` -1 its best. The most extreme
 * come first.
 */
function extremes(dataset: Dataset, sign: 1 | -1): PairRecord[] {
  const byExtremity = (a: PairRatio, b: PairRatio): number => sign * (b.ratio - a.ratio);
  return summaryOf(dataset, "sent_bytes")
    .filter(({ entry }) => !entry.reference && !entry.baseline)
    .flatMap(({ comparison }) => comparison?.each.toSorted(byExtremity)[0] ?? [])
    .sort(byExtremity)
    .map(({ pair }) => pair);
}

/**
 * Takes one pair for each reason in turn, so that no reason fills all the places. Any places left go to the largest
 * remaining pairs.
 */
export function chooseNotablePairs(dataset: Dataset, limit: number): { pairs: PairRecord[]; reasons: PairReason[] } {
  const failed = new Set(dataset.cells.filter(({ status }) => status !== "ok").map(({ pair }) => pair));
  const bySize = dataset.pairs.toSorted((a, b) => b.new.bytes - a.new.bytes);
  const kinds = [...groupBy(bySize, ({ kind }) => kind).values()];
  const chosen = new Set<PairRecord>();
  const unseen = (pairs: PairRecord[]): PairRecord | undefined => pairs.find((pair) => !chosen.has(pair));
  const firstUnseenOf = (pairs: PairRecord[]) => () => unseen(pairs);
  const sources: Record<PairReason, () => PairRecord | undefined> = {
    failures: firstUnseenOf(bySize.filter(({ name }) => failed.has(name))),
    worst: firstUnseenOf(extremes(dataset, 1)),
    best: firstUnseenOf(extremes(dataset, -1)),
    largest: firstUnseenOf(bySize.slice(0, 1)),
    otherKinds: () => kinds.find((kind) => !kind.some((pair) => chosen.has(pair)))?.[0],
  };
  const reasons = new Set<PairReason>();
  const take = (reason: PairReason, pair: PairRecord | undefined): void => {
    if (!pair || chosen.size >= limit) return;
    chosen.add(pair);
    reasons.add(reason);
  };
  for (let turn = 0; turn < limit; turn++) for (const reason of REASONS) take(reason, sources[reason]());
  for (const pair of bySize) if (!chosen.has(pair)) take("largest", pair);
  return { pairs: dataset.pairs.filter((pair) => chosen.has(pair)), reasons: [...reasons] };
}

/** At most `limit` pairs, in the corpus's order. */
export function notablePairs(dataset: Dataset, limit: number): PairRecord[] {
  return dataset.pairs.length <= limit ? dataset.pairs : chooseNotablePairs(dataset, limit).pairs;
}
