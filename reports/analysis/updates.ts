/** Three ways from each old release to the newest: one direct patch, a chain of patches, or the full download. */
import type { PairRecord } from "../../record/results.js";
import { sumOfAll } from "../../statistics/means.js";
import type { ConfigResults, Dataset } from "./dataset.js";

/** When routes cost the same, the one listed first is chosen. */
export const ROUTES = ["direct", "chain", "full"] as const;
export type Route = (typeof ROUTES)[number];
/** Bytes after the compressor. A route is absent where a patch on it failed or was not chosen. */
export type Costs = Partial<Record<Route, number>>;

export interface Update {
  from: string;
  bytes: Costs;
  best: Route | undefined;
}

/** One config's updates. */
export interface UpdatePlan {
  entry: ConfigResults;
  updates: Update[];
  /** The bytes downloaded by each route, summed over one update from each old release. */
  downloads: Costs;
  /**
   * The bytes that the server stores for each route: its patches, and the newest version, which new users always need.
   */
  stored: Costs;
  /** Absent unless every route is known. */
  advice: Route | undefined;
}

/**
 * A route that is less work for the server is advised if it downloads at most this share more. For each release, direct
 * patches need one patch from every old version, a chain needs one patch, and a full download none.
 */
export const ALLOWANCE = 0.1;

function cheapest(costs: Costs): Route | undefined {
  const least = Math.min(...ROUTES.map((route) => costs[route] ?? Infinity));
  return ROUTES.find((route) => costs[route] === least);
}

export function advise({ direct, chain, full }: Costs, releases: number): Route | undefined {
  if (direct === undefined || chain === undefined || full === undefined) return undefined;
  if (full <= Math.min(direct, chain) * (1 + ALLOWANCE)) return "full";
  return releases > 1 && chain <= direct * (1 + ALLOWANCE) ? "chain" : "direct";
}

/** Each old release that a chosen pair starts from, oldest first, with the pairs on its routes. */
function startsOf(
  pairs: PairRecord[],
  steps: string[],
  newest: string,
): { from: string; direct?: string; chain: string[] }[] {
  return [...new Set(pairs.map(({ old }) => old.version))]
    .map((from) => ({
      from,
      direct: pairs.find((pair) => pair.old.version === from && pair.new.version === newest)?.name,
      chain: steps.slice(steps.findIndex((step) => step.startsWith(`${from}..`))),
    }))
    .sort((a, b) => b.chain.length - a.chain.length);
}

/** Empty unless the run was of `--series updates`. */
export function updatePlans({ results, entries }: Dataset): UpdatePlan[] {
  if (!results.updates || results.shard) return [];
  const { newest, steps, fullBytes: full } = results.updates;
  const starts = startsOf(results.pairs, steps, newest);
  return entries.map((entry) => {
    const size = (pair?: string): number | undefined => entry.cells.get(pair ?? "")?.compressedBytes;
    const updates = starts.map(({ from, direct, chain }) => {
      const bytes = { direct: size(direct), chain: sumOfAll(chain.map(size)), full };
      return { from, bytes, best: cheapest(bytes) };
    });
    const total = (route: Route): number | undefined => sumOfAll(updates.map(({ bytes }) => bytes[route]));
    const downloads = { direct: total("direct"), chain: total("chain"), full: total("full") };
    const stored = {
      direct: sumOfAll([full, downloads.direct]),
      chain: sumOfAll([full, updates[0].bytes.chain]),
      full,
    };
    // A baseline gets no advice, because its patch is really a full download.
    return {
      entry,
      updates,
      downloads,
      stored,
      advice: entry.baseline ? undefined : advise(downloads, updates.length),
    };
  });
}

/** Returns the plans of the delta algorithms that made at least one patch, with the smallest download first. */
export function rankedPlans(dataset: Dataset): UpdatePlan[] {
  const least = ({ downloads }: UpdatePlan): number =>
    Math.min(downloads.direct ?? Number.MAX_VALUE, downloads.chain ?? Number.MAX_VALUE);
  return updatePlans(dataset)
    .filter(({ entry, updates }) => !entry.baseline && updates.some(({ bytes }) => bytes.direct ?? bytes.chain))
    .sort((a, b) => least(a) - least(b));
}
