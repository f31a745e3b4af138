/** How several samples become a cell's one figure. */
import jStat from "jstat";
import type { Round } from "./results.js";

export function median(values: number[]): number {
  return jStat.median(values);
}

export function geometricMean(values: number[]): number {
  return values.length === 1 ? values[0] : Math.exp(jStat.mean(values.map(Math.log)));
}

/** A round counts as its median sample. The floor is a nanosecond, since zero has no logarithm. */
export function roundMs({ samples }: Round): number {
  return Math.max(median(samples), 1e-6);
}
