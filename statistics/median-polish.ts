import { trimmedMean } from "./log-means.js";
import { median } from "./means.js";

/**
 * One config's times in one round, keyed by sample number. Samples with the same number were taken one right after
 * another.
 */
export type NumberedSamples = Map<number, number>;

/**
 * Returns one time for each config, after removing slowdowns that hit all configs in the same sample. A sample's
 * slowdown is the median, over the configs, of how far each was from its own usual time. This is one sweep of Tukey's
 * median polish. The ratio of any two results is their paired ratio, so the reference can be chosen later.
 */
export function medianPolish(configs: NumberedSamples[]): number[] {
  const usual = configs.map((times) => median([...times.values()]));
  const slowdown = (sample: number): number =>
    median(configs.flatMap((times, i) => (times.has(sample) ? Math.log((times.get(sample) ?? 0) / usual[i]) : [])));
  return configs.map((times) =>
    Math.exp(trimmedMean([...times].map(([sample, ms]) => Math.log(ms) - slowdown(sample))).mean),
  );
}
