/** Computes the time to download and apply a patch, and which config is quickest at each link speed. */

import type { MatchingColumns } from "../../record/metric-rules.js";
import { METRICS } from "../../record/metrics.js";
import type { PairRecord } from "../../record/results.js";
import { comparableTimes } from "./comparable-sets.js";
import type { ConfigResults } from "./dataset.js";

/** Link speeds in bit/s, from 10 k to 10 G. */
export const SPEEDS = Array.from({ length: 25 }, (_, i) => 10 ** (4 + i / 4));
export const [SLOWEST, FASTEST] = [SPEEDS[0], SPEEDS[SPEEDS.length - 1]];

export interface UpdateCost {
  entry: ConfigResults;
  bits: number;
  decodeMs: number;
}

export const totalMs = ({ bits, decodeMs }: Omit<UpdateCost, "entry">, speed: number): number =>
  (1000 * bits) / speed + decodeMs;

/**
 * Returns the quickest config for each range of link speeds, from the slowest link up. A config is overtaken at the
 * speed where its smaller patch no longer makes up for its slower decoding.
 */
export function winners<T extends Omit<UpdateCost, "entry">>(options: T[]): { option: T; from: number; to: number }[] {
  const cost = ({ bits, decodeMs }: T): number => (1000 * bits) / SLOWEST + decodeMs;
  let option = options.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const spans = [];
  for (let from = SLOWEST; from < FASTEST; ) {
    const leader = option;
    const [next] = options
      .filter((other) => other.decodeMs < leader.decodeMs)
      .map((other) => ({ other, speed: (1000 * (other.bits - leader.bits)) / (leader.decodeMs - other.decodeMs) }))
      .sort((a, b) => a.speed - b.speed);
    const to = Math.max(from, Math.min(next?.speed ?? FASTEST, FASTEST));
    if (to > from) spans.push({ option: leader, from, to });
    option = next?.other ?? leader;
    from = to;
  }
  return spans;
}

/** Returns the costs on a pair, in sets of comparable configs. A time below the resolution counts as the resolution. */
export function updateCostsOn(pair: PairRecord, entries: ConfigResults[], columns: MatchingColumns): UpdateCost[][] {
  return comparableTimes(pair, columns.decode, entries).map((times) =>
    times.map(({ entry, cell, value }) => ({
      entry,
      decodeMs: value,
      bits: 8 * ((METRICS[columns.size].of(cell) ?? 0) + (cell.signatureBytes ?? 0)),
    })),
  );
}
