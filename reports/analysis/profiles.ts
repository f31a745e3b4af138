/** Dolan and Moré's performance profiles: on what share of the pairs a config is within some factor of the best. */

import { isBelowResolution } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { comparableSets, valuesOn } from "./comparable-sets.js";
import type { ConfigResults, Dataset } from "./dataset.js";

export interface Curve {
  entry: ConfigResults;
  /**
   * For each pair that the config completed, its value divided by the best value on that pair. Sorted from the lowest.
   */
  factors: number[];
}

export interface Profile {
  curves: Curve[];
  /**
   * The number of pairs that at least one config completed. A config that failed on some of them never reaches 100%.
   */
  pairs: number;
}

export function shareWithin({ factors }: Curve, factor: number, { pairs }: Profile): number {
  return factors.filter((each) => each <= factor).length / pairs;
}

/**
 * Returns a profile for each set of comparable configs. Baselines would stretch the scale, so they are included only if
 * the set has fewer than two delta algorithms.
 */
export function profilesOf(dataset: Dataset, column: Column, entries: ConfigResults[]): Profile[] {
  const mixed = new Set(METRICS[column].pass === "time" ? dataset.mixedMachinePairs() : []);
  const pairs = dataset.pairs.filter(({ name }) => !mixed.has(name));
  return comparableSets(column, entries).flatMap((comparable) => {
    const deltas = comparable.filter(({ baseline }) => !baseline);
    const rivals = deltas.length > 1 ? deltas : comparable;
    const solved = pairs.map((pair) => valuesOn(pair, column, rivals)).filter((values) => values.length > 0);
    const ratios = solved.flatMap((values) => {
      const best = Math.min(...values.map(({ value }) => value));
      return values.map(({ entry, value }) => ({ entry, factor: value / best }));
    });
    const curves = rivals.map((entry) => ({
      entry,
      factors: ratios.flatMap((ratio) => (ratio.entry === entry ? ratio.factor : [])).sort((a, b) => a - b),
    }));
    const drawn = curves.filter(({ factors }) => factors.length > 0);
    const measurable = solved.flat().some(({ cell }) => !isBelowResolution(column, cell));
    return measurable && drawn.length > 1 && solved.length > 1 ? { curves: drawn, pairs: solved.length } : [];
  });
}
