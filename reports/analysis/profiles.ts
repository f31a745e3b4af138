/** Dolan and Moré's performance profiles: on what share of the pairs a config is within some factor of the best. */

import { isBelowResolution } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { comparableSets, valuesOn } from "./comparable-sets.js";
import type { ConfigResults, Dataset } from "./dataset.js";

export interface Curve {
  entry: ConfigResults;
  /** Its figure over the best on each pair that it completed, the lowest first. */
  factors: number[];
}

export interface Profile {
  curves: Curve[];
  /** Those that any of the configs completed. A curve that lacks some never reaches the top. */
  pairs: number;
}

export function shareWithin({ factors }: Curve, factor: number, { pairs }: Profile): number {
  return factors.filter((each) => each <= factor).length / pairs;
}

/** A profile for each set of like configs. Baselines, which would stretch the scale, are in it only if it needs them. */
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
    const seen = solved.flat().some(({ cell }) => !isBelowResolution(column, cell));
    return seen && drawn.length > 1 && solved.length > 1 ? { curves: drawn, pairs: solved.length } : [];
  });
}
