/** Size against encode time, on one pair. */

import { rankedValue } from "../../record/metric-rules.js";
import type { PairRecord } from "../../record/results.js";
import { paretoFront } from "../../statistics/pareto-front.js";
import { comparableTimes } from "./comparable-sets.js";
import type { ConfigResults, Dataset } from "./dataset.js";

export interface FrontPoint {
  entry: ConfigResults;
  ms: number;
  bytes: number;
}

/**
 * Returns a Pareto front, fastest first, for each set of comparable configs. Times below the resolution count as equal,
 * so size alone decides among them.
 */
export function frontsOn(dataset: Dataset, pair: PairRecord): { points: FrontPoint[]; front: FrontPoint[] }[] {
  const { size, encode } = dataset.matching;
  return comparableTimes(pair, encode, dataset.entries).map((times) => {
    const points = times.flatMap(({ entry, cell, value: ms }) => {
      const bytes = rankedValue(size, cell);
      return bytes === undefined ? [] : { entry, ms, bytes };
    });
    return { points, front: paretoFront(points, ({ ms, bytes }) => [ms, bytes]).sort((a, b) => a.ms - b.ms) };
  });
}
