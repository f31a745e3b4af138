/** Size against encode time over all the pairs, and the configs of a sweep that are worth choosing. */

import type { Column } from "../../record/metrics.js";
import { groupBy } from "../../statistics/group.js";
import { paretoFront } from "../../statistics/pareto-front.js";
import type { ConfigResults, Dataset } from "./dataset.js";
import { competitorsOf, standingsOf } from "./standings.js";
import { type Sweep, sweepsOf, valuesOf } from "./sweeps.js";
import { overallOf } from "./totals.js";

export interface TradeoffPoint {
  entry: ConfigResults;
  bytes: number;
  ms: number;
  memoryBytes: number | undefined;
}

export interface Tradeoff {
  points: TradeoffPoint[];
  /** The points that no other beats in both size and time, fastest first. */
  front: TradeoffPoint[];
}

export interface SweepChoices {
  sweep: Sweep;
  /** All of the algorithm's configs. */
  entries: ConfigResults[];
  smallest: ConfigResults;
  /** These two need times. */
  balanced?: ConfigResults;
  fastest?: ConfigResults;
  /** Absent if they were not measured. */
  defaults?: ConfigResults;
}

/** The balanced choice accepts patches this share larger for each halving of the encode time. */
export const PRICE_OF_HALVING = 0.1;

function pointsOf(dataset: Dataset, entries: ConfigResults[]): TradeoffPoint[] {
  if (dataset.mixedMachinePairs().length > 0) return [];
  const { size, encode } = dataset.matching;
  const columns: Column[] = [size, encode, "encode_footprint_bytes"];
  return entries.flatMap((entry) => {
    const [bytes, ms, memoryBytes] = columns.map((column) => overallOf(dataset, column, entry));
    return bytes === undefined || ms === undefined ? [] : { entry, bytes: Math.max(1, bytes), ms, memoryBytes };
  });
}

/** One trade-off for calls and one for programs, whose times are not comparable. A set of one config is left out. */
export function tradeoffsOf(dataset: Dataset): Tradeoff[] {
  return [...groupBy(pointsOf(dataset, competitorsOf(dataset)), ({ entry }) => entry.process).values()]
    .filter((points) => points.length > 1)
    .map((points) => ({
      points,
      front: paretoFront(points, ({ ms, bytes }) => [ms, bytes]).sort((a, b) => a.ms - b.ms),
    }));
}

/** The config that has the default of every parameter, or else of every parameter that was varied. */
function defaultsAmong({ results }: Dataset, entries: ConfigResults[]): ConfigResults | undefined {
  const defaults = results.contenders.find(({ name }) => name === entries[0].algorithm)?.defaults;
  if (!defaults) return undefined;
  const having = (keys: string[]): ConfigResults | undefined =>
    entries.find(({ params }) => keys.every((key) => params[key] === defaults[key]));
  const keys = Object.keys(defaults);
  return having(keys) ?? having(keys.filter((key) => valuesOf(entries, key).length > 1));
}

function lowest(points: TradeoffPoint[], cost: (point: TradeoffPoint) => number): ConfigResults | undefined {
  return points.toSorted((a, b) => cost(a) - cost(b) || a.ms - b.ms)[0]?.entry;
}

export function sweepChoicesOf(dataset: Dataset): SweepChoices[] {
  return sweepsOf(dataset).flatMap((sweep) => {
    const entries = dataset.contenders.filter(({ algorithm }) => algorithm === sweep.entries[0].algorithm);
    const points = pointsOf(dataset, entries);
    const smallest = lowest(points, ({ bytes }) => bytes) ?? standingsOf(dataset, "sent_bytes", entries)[0]?.best[0];
    if (!smallest) return [];
    const balanced = lowest(points, ({ bytes, ms }) => bytes * (1 + PRICE_OF_HALVING) ** Math.log2(ms));
    const fastest = lowest(points, ({ ms }) => ms);
    return { sweep, entries, smallest, balanced, fastest, defaults: defaultsAmong(dataset, entries) };
  });
}
