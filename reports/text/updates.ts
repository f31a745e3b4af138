import { binarySize, counted, significant } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import type { Route } from "../analysis/updates.js";
import { rankedPlans } from "../analysis/updates.js";

const ADVICE: Record<Route, string> = {
  direct: "serve direct patches, and do not chain",
  chain: "chain the patches",
  full: "serve the full download, since patches save little or nothing",
};

/**
 * Says whether to chain patches, for the config with the smallest download. The sizes are exact sums over one history,
 * so they have no interval.
 */
export function updatesFinding(dataset: Dataset): string[] {
  const plans = rankedPlans(dataset);
  const plan = plans.find(({ advice }) => advice);
  if (plans.length === 0) return [];
  if (!plan?.advice)
    return ["Whether to chain is open: no config has every route. updates.csv has those that were measured."];
  const { entry, updates, downloads, stored, advice } = plan;
  const { direct = 0, chain = 0, full = 0 } = downloads;
  const lead = `To reach ${dataset.results.updates?.newest} with ${entry.label}`;
  if (updates.length === 1)
    return [
      `${lead}, the patch takes ${binarySize(direct)} and the full download ${binarySize(full)}. One old release makes no chain.`,
    ];
  const fullWins = updates.filter(({ best }) => best === "full").length;
  const sentences = [
    `${lead}, ${ADVICE[advice]}.`,
    `One update from each of ${counted(updates.length, "old release")} takes ${binarySize(direct)} directly, ${binarySize(chain)} by chain (${significant(chain / direct)} times as much) and ${binarySize(full)} in full.`,
    `The server stores ${binarySize(stored.direct ?? 0)} for direct patches, and ${binarySize(stored.chain ?? 0)} for a chain.`,
    advice !== "full" && fullWins > 0 && `From ${counted(fullWins, "release")}, the full download is smallest.`,
  ];
  return [sentences.filter(Boolean).join(" ")];
}
