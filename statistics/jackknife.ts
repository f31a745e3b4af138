/** Statistics over pairs. Pairs from one product or history are not independent, so a group of them is the unit. */
import jStat from "jstat";
import { groupBy } from "./group.js";
import type { LogMean } from "./intervals.js";

/**
 * The mean of some values, with the variance that leaving out one group at a time gives (the jackknife). Groups of
 * unequal size hold less evidence than their number suggests, so the degrees of freedom are those of the worst case, in
 * which a group's values all say the same.
 */
export function meanOverGroups(values: number[], groups: string[]): LogMean {
  const mean = jStat.mean(values);
  const members = [...groupBy(values.keys(), (i) => groups[i]).values()];
  if (members.length < 2) return { mean, variance: 0, degrees: 0 };
  const sum = (of: (group: number[]) => number): number => members.reduce((total, group) => total + of(group), 0);
  const shift = (group: number[]): number =>
    group.reduce((total, i) => total + values[i] - mean, 0) / (values.length - group.length);
  const variance = (sum((group) => shift(group) ** 2) * (members.length - 1)) / members.length;
  const effective = sum(({ length }) => length ** 2) ** 2 / sum(({ length }) => length ** 4);
  return { mean, variance, degrees: Math.max(1, effective - 1) };
}

/** The chance of a mean this far from 0, on either side, if the true one is 0. */
export function pValue({ mean, variance, degrees }: LogMean): number {
  if (degrees <= 0 || mean === 0) return 1;
  return variance === 0 ? 0 : 2 * jStat.studentt.cdf(-Math.abs(mean) / Math.sqrt(variance), degrees);
}

/** Holm's method: which of some findings stand, so that the chance of any false one among them is at most `alpha`. */
export function holmSignificant<T>(items: T[], pOf: (item: T) => number, alpha: number): Set<T> {
  const sorted = items.toSorted((a, b) => pOf(a) - pOf(b));
  const firstFallen = sorted.findIndex((item, i) => pOf(item) > alpha / (sorted.length - i));
  return new Set(firstFallen < 0 ? sorted : sorted.slice(0, firstFallen));
}
