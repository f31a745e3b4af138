/** Statistics over pairs. Pairs from one product or history are not independent, so a group of them is the unit. */
import jStat from "jstat";
import { groupBy } from "./group.js";
import type { LogMean } from "./log-means.js";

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
