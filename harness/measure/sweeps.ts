/** Two ways to time a sweep quickly: its configs share a worker, and only those that could be chosen get many samples. */
import { AS_SENT, AS_WRITTEN } from "../../record/metric-rules.js";
import { METRICS } from "../../record/metrics.js";
import type { Phase } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import type { Config } from "../runtimes/contender.js";
import type { BenchmarkCase } from "./benchmark-case.js";

/** Up to this many configs of the same code each keep a worker of their own, where nothing can carry over between them. */
const MAX_UNSHARED = 6;
/** The most configs on a pair that get all their samples. */
export const MAX_FULLY_SAMPLED = 32;

/** Numbers only tune the code that runs. Any other parameter, such as a format, may select code that needs its own warm-up. */
function codeOf({ contender, params }: Config): string {
  return JSON.stringify([contender.source, Object.entries(params).filter(([, value]) => typeof value !== "number")]);
}

/** The configs that share a worker, each with a key for that worker. */
export function sharedWorkerKeys(configs: Config[]): Map<Config, string> {
  const sweeps = [...groupBy(new Set(configs), codeOf)].filter(([, members]) => members.length > MAX_UNSHARED);
  return new Map(sweeps.flatMap(([key, members]) => members.map((config) => [config, key] as const)));
}

/** For each point, how many times slower it is than the fastest that is no larger. That is 1 on the Pareto front. */
function lagsBehindFront<T>(points: { item: T; bytes: number; ms: number }[]): [T, number][] {
  let fastest = Infinity;
  return points
    .toSorted((a, b) => a.bytes - b.bytes || a.ms - b.ms)
    .map(({ item, ms }) => {
      fastest = Math.min(fastest, ms);
      return [item, ms / fastest];
    });
}

/**
 * The cases on one pair that could turn out best, going by their rounds so far: those nearest to the Pareto front of size
 * and time, as written or as sent. Where there are few cases, that is all of them.
 */
export function promisingCases(cases: BenchmarkCase[], phase: Phase): Set<BenchmarkCase> {
  if (cases.length <= MAX_FULLY_SAMPLED) return new Set(cases);
  const lags = [AS_WRITTEN, AS_SENT].flatMap((columns) =>
    lagsBehindFront(
      cases.flatMap((item) => {
        const [bytes, ms] = [columns.size, columns[phase]].map((column) => item.cell && METRICS[column].of(item.cell));
        return bytes === undefined || ms === undefined ? [] : { item, bytes, ms };
      }),
    ),
  );
  const nearestFirst = new Set(lags.sort((a, b) => a[1] - b[1]).map(([item]) => item));
  return new Set([...nearestFirst].slice(0, MAX_FULLY_SAMPLED));
}
