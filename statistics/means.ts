/** Averages and sums of plain numbers. */
import jStat from "jstat";

export function median(values: number[]): number {
  return jStat.median(values);
}

export function geometricMean(values: number[]): number {
  return values.length === 1 ? values[0] : Math.exp(jStat.mean(values.map(Math.log)));
}

const isComplete = (values: (number | undefined)[]): values is number[] =>
  values.length > 0 && !values.includes(undefined);

/**
 * Returns the sum, or undefined if any value is missing, because a sum over fewer pairs would look like a better
 * result.
 */
export function sumOfAll(values: (number | undefined)[]): number | undefined {
  return isComplete(values) ? values.reduce((a, b) => a + b) : undefined;
}

/** Returns the geometric mean, or undefined if any value is missing. */
export function meanOfAll(values: (number | undefined)[]): number | undefined {
  return isComplete(values) ? geometricMean(values) : undefined;
}
