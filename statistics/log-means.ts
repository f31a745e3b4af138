/** Means of logarithms, with their variances. Times and ratios vary by a factor, so they are averaged as logarithms. */
import jStat from "jstat";

/** A mean of logarithms, with the variance of that mean and its degrees of freedom. */
export interface LogMean {
  mean: number;
  variance: number;
  degrees: number;
}

export function plainMean(logs: number[]): LogMean {
  const degrees = logs.length - 1;
  return { mean: jStat.mean(logs), variance: degrees > 0 ? jStat.variance(logs, true) / logs.length : 0, degrees };
}

/** A weighted sum of independent means, with Welch and Satterthwaite's degrees of freedom. */
export function combine(terms: [weight: number, term: LogMean][]): LogMean {
  const sum = (of: (weight: number, term: LogMean) => number): number =>
    terms.reduce((total, each) => total + of(...each), 0);
  const variance = sum((weight, term) => weight ** 2 * term.variance);
  const fewest = Math.min(...terms.map(([, term]) => term.degrees));
  const degrees =
    fewest > 0 && variance > 0
      ? variance ** 2 / sum((weight, term) => (weight ** 2 * term.variance) ** 2 / term.degrees)
      : fewest;
  return { mean: sum((weight, term) => weight * term.mean), variance, degrees };
}

/**
 * Returns the mean without the lowest and highest fifth, so that a few outliers do not move it. The variance is Tukey
 * and McLaughlin's.
 */
export function trimmedMean(values: number[]): LogMean {
  const sorted = values.toSorted((a, b) => a - b);
  const cut = Math.floor(sorted.length / 5);
  const kept = sorted.slice(cut, sorted.length - cut);
  const winsorised = sorted.map((value) => Math.min(Math.max(value, kept[0]), kept[kept.length - 1]));
  const degrees = kept.length - 1;
  const variance = degrees > 0 ? (jStat.variance(winsorised, true) * (sorted.length - 1)) / (kept.length * degrees) : 0;
  return { mean: jStat.mean(kept), variance, degrees };
}
