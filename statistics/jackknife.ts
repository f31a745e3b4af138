/**
 * A mean over values that come in groups. Pairs from one product or history are not independent, so each group counts
 * as one piece of evidence.
 */
import jStat from "jstat";
import { groupBy } from "./group.js";
import type { LogMean } from "./log-means.js";

/**
 * Returns the mean, with a variance found by leaving out one group at a time (the jackknife). `groups[i]` names the
 * group of `values[i]`. Groups of unequal size hold less evidence than their number suggests. So the degrees of freedom
 * assume the worst case, in which all values in a group are equal.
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
