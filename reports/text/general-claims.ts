/** What the pairs say about other files like them. All decisions are made in analysis/rankings.ts. */

import type { ComparisonClass } from "../../record/metric-rules.js";
import { METRICS } from "../../record/metrics.js";
import { counted, listed, ratioWithInterval, significant } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import type { Dataset } from "../analysis/dataset.js";
import {
  type Challenger,
  compareWithNoDelta,
  outliersOf,
  type Ranking,
  rankingsOf,
  winnersByKind,
} from "../analysis/rankings.js";
import { hasEnoughRounds } from "../analysis/times.js";
import { type MainColumn, titleOf } from "./amounts.js";
import { labelsOf } from "./caveats.js";

const AMONG: Record<ComparisonClass, string> = {
  all: "",
  calls: ", among function calls",
  processes: ", among programs",
  plain: ", among formats with no compression of their own",
  compressing: ", among formats that compress",
};

function outcome({ column, leader, rivals, beaten, belowResolution }: Ranking): string {
  const [best, amount] = {
    size: ["smallest", "size"],
    time: ["fastest", "time"],
    memory: ["leanest", "memory"],
    instructions: ["leanest", "count"],
  }[METRICS[column].pass];
  const typical = ({ entry, comparison }: Challenger): string =>
    `On a typical pair, ${entry.label} has ${ratioWithInterval(comparison.ratio, ` times the ${amount} of ${leader.label}`, "95% interval ")}.`;
  if (rivals.length === 0) return `expect ${leader.label} to be ${best}. ${typical(beaten[0])}`;
  const level = labelsOf([leader, ...rivals.map(({ entry }) => entry)]);
  if (belowResolution) return `not ranked. The figures of ${level} are too small to tell apart.`;
  if (rivals.every(({ comparison }) => comparison.each.every(({ ratio }) => ratio === 1)))
    return `${level} are ${best}, and equal on every pair.`;
  const { wins, each } = rivals[0].comparison;
  return `the data does not show which of ${level} is ${best}. ${typical(rivals[0])} It wins on ${wins} of ${counted(each.length, "pair")}.`;
}

function kindsRemark(dataset: Dataset, ranking: Ranking): string {
  const parts = [...groupBy(winnersByKind(dataset, ranking), ({ winner }) => winner.label)].map(
    ([label, won]) =>
      `${label} on ${listed(
        won.map(({ kind }) => kind),
        8,
      )}`,
  );
  return parts.length > 0 ? ` The winner depends on the kind of data: ${parts.join("; ")}.` : "";
}

/** One claim for each set of comparable configs. There are none unless the corpus has enough groups. */
export function generalClaims(dataset: Dataset, column: MainColumn): string[] {
  const cells = dataset.contenders.flatMap((entry) => dataset.commonCells(entry));
  const hasFewRounds = METRICS[column].rounds && !cells.every((cell) => hasEnoughRounds(cell, column));
  if (!dataset.generalises || hasFewRounds) return [];
  const all = rankingsOf(dataset, column);
  // Formats that compress are ranked together with all the others by their size as sent.
  return all
    .filter(
      ({ among, rivals, beaten }) => (all.length === 1 || among !== "compressing") && rivals.length + beaten.length > 0,
    )
    .map((ranking) => {
      const among = all.length > 1 ? AMONG[ranking.among] : "";
      return `${titleOf(dataset, column)}${among}: ${outcome(ranking)}${kindsRemark(dataset, ranking)}`;
    });
}

export function noDeltaClaim(dataset: Dataset): string[] {
  const unproven = dataset.generalises ? compareWithNoDelta(dataset)?.unproven : undefined;
  if (!unproven) return [];
  if (unproven.length === 0) return ["Every delta algorithm beats sending the new version with no delta."];
  return [`The data does not show that ${labelsOf(unproven)} would beat sending the new version with no delta.`];
}

/** Names the pairs on which a config does far worse than it usually does. */
export function worstCases(dataset: Dataset): string[] {
  const outliers = outliersOf(dataset);
  const parts = outliers
    .slice(0, 3)
    .map(
      ({ entry, comparison: { worst, ratio } }) =>
        `${entry.label} is ${significant(worst.ratio)} times as large on ${worst.pair.name}, but typically ${significant(ratio.value)} times`,
    );
  const more = outliers.length > parts.length ? ` In all, ${outliers.length} configs have such a pair.` : "";
  return parts.length > 0 ? [`Worst cases, against ${dataset.reference?.label}: ${parts.join("; ")}.${more}`] : [];
}
