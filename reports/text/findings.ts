/** Puts the rankings into sentences. All decisions are made in analysis/. */

import type { ComparisonClass } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { binarySize, counted, listed, ratioWithInterval, significant, whole } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import { geometricMean } from "../../statistics/means.js";
import type { Comparison } from "../analysis/comparison.js";
import type { Dataset } from "../analysis/dataset.js";
import {
  type Challenger,
  compareWithNoDelta,
  hasWinner,
  outliersOf,
  type Ranking,
  rankingsOf,
  winnersByKind,
} from "../analysis/rankings.js";
import { hasEnoughRounds, MIN_ROUNDS } from "../analysis/times.js";
import { caveats, coverage, labelsOf } from "./caveats.js";
import { inputWarnings } from "./input-warnings.js";
import { updatesFinding } from "./updates.js";

const TITLES: Partial<Record<Column, string>> = {
  patch_bytes: "Smallest patch",
  sent_bytes: "Smallest as sent",
  encode_ms: "Fastest to encode",
  decode_ms: "Fastest to decode",
  sent_encode_ms: "Fastest to encode and compress",
  sent_decode_ms: "Fastest to decompress and decode",
  encode_footprint_bytes: "Leanest to encode",
  decode_footprint_bytes: "Leanest to decode",
};
const AMONG: Record<ComparisonClass, string> = {
  all: "",
  calls: " among in-process calls",
  processes: " among whole processes",
  plain: " among formats with no compression of their own",
  compressing: " among formats that compress",
};

function shareOfNew(dataset: Dataset, bytes: number): string {
  const newBytes = geometricMean(dataset.common.map((pair) => Math.max(1, pair.new.bytes)));
  return `${significant((100 * bytes) / newBytes)}% of the new file`;
}

function amount(dataset: Dataset, column: Column, value: number): string {
  const { pass } = METRICS[column];
  if (pass === "time") return `${significant(value, 2)} ms`;
  if (pass === "memory") return `a footprint of ${binarySize(value)}`;
  return dataset.common.length === 1
    ? `${whole(value)} bytes, ${shareOfNew(dataset, value)}`
    : shareOfNew(dataset, value);
}

const times = ({ ratio, each }: Comparison): string =>
  ratioWithInterval((each.length === 1 && each[0].pairedRatio) || ratio, " times as much");

function nextOf([next]: Challenger[]): string {
  return next ? ` Next is ${next.entry.label}, at ${times(next.comparison)}.` : "";
}

function outcome(dataset: Dataset, ranking: Ranking): string {
  const { column, leader, value, rivals, beaten } = ranking;
  const lead = `${leader.label} (${amount(dataset, column, value)})`;
  if (rivals.length === 0) return `${lead}.${nextOf(beaten)}`;
  const level = labelsOf([leader, ...rivals.map(({ entry }) => entry)]);
  if (ranking.belowResolution) {
    const resolution = Math.max(...dataset.commonCells(leader).map(METRICS[column].resolution));
    const limit = METRICS[column].pass === "time" ? `${resolution} ms` : binarySize(resolution);
    return `not ranked. ${level} are near or below ${limit}, where figures cannot be told apart.`;
  }
  if (rivals.every(({ comparison }) => comparison.each.every(({ ratio }) => ratio === 1)))
    return `${level}, which are equal (${amount(dataset, column, value)}).${nextOf(beaten)}`;
  const [{ entry, comparison }] = rivals;
  const counts =
    comparison.each.length > 1
      ? `, and is lower on ${comparison.wins} of ${counted(comparison.each.length, "pair")}`
      : "";
  return `no clear winner. The data does not separate ${level}. Against ${lead}, ${entry.label} comes to ${times(comparison)}${counts}.`;
}

function totalRemark({ column, leader, byTotal }: Ranking): string {
  if (!byTotal || METRICS[column].pass === "memory") return "";
  const total = significant(byTotal.comparison.totalRatio ?? 1);
  return ` The total and the typical pair disagree: summed over the pairs, ${byTotal.entry.label} is lowest, at ${total} times ${leader.label}.`;
}

function kindsRemark(dataset: Dataset, ranking: Ranking): string {
  const byWinner = groupBy(winnersByKind(dataset, ranking), ({ winner }) => winner.label);
  const parts = [...byWinner].map(
    ([label, kinds]) =>
      `${label} on ${listed(
        kinds.map(({ kind }) => kind),
        8,
      )}`,
  );
  return parts.length > 0 ? ` The winner depends on the kind of data: ${parts.join("; ")}.` : "";
}

function columnFindings(dataset: Dataset, column: Column): string[] {
  const { pass } = METRICS[column];
  const cells = dataset.contenders.flatMap((entry) => dataset.commonCells(entry));
  if (pass === "time" && dataset.has(column) && !cells.every((cell) => hasEnoughRounds(cell, column)))
    return [`There are too few rounds to say which is fastest: that takes --rounds ${MIN_ROUNDS} or more.`];
  const all = rankingsOf(dataset, column);
  // Formats that compress themselves are left out here, because compressed_bytes ranks them together with all the
  // others.
  const rankings = all.filter(({ among }) => all.length === 1 || among !== "compressing");
  return rankings
    .filter((ranking) => hasWinner(ranking) || ranking.rivals.length > 0)
    .map((ranking) => {
      const among = all.length > 1 || ranking.among === "processes" ? AMONG[ranking.among] : "";
      return `${TITLES[column]}${among}: ${outcome(dataset, ranking)}${totalRemark(ranking)}${kindsRemark(dataset, ranking)}`;
    });
}

function baselineFinding(dataset: Dataset): string[] {
  const standing = compareWithNoDelta(dataset);
  if (!standing) return [];
  const { value, unproven } = standing;
  const verdict =
    unproven.length > 0
      ? `The data does not show that ${labelsOf(unproven)} beat that`
      : "Every delta algorithm beats that";
  return [
    `With no delta and ${dataset.results.settings.compressor}, the download is ${shareOfNew(dataset, value)}. ${verdict}.`,
  ];
}

function outlierFinding(dataset: Dataset): string[] {
  const parts = outliersOf(dataset).map(
    ({ entry, comparison: { worst, ratio } }) =>
      `${entry.label} is ${significant(worst.ratio)} times as large on ${worst.pair.name}, against ${significant(ratio.value)} on the typical pair`,
  );
  return parts.length > 0
    ? [`Worst cases, once compressed, against ${dataset.reference?.label}: ${parts.slice(0, 4).join("; ")}.`]
    : [];
}

/** The sentences that compare contenders. */
export function claims(dataset: Dataset): string[] {
  if (dataset.common.length === 0) return updatesFinding(dataset);
  const [raw, packed, ...costs] = (Object.keys(TITLES) as Column[]).map((column) => columnFindings(dataset, column));
  return [
    ...new Set([
      ...raw,
      ...packed,
      ...outlierFinding(dataset),
      ...baselineFinding(dataset),
      ...costs.flat(),
      ...updatesFinding(dataset),
    ]),
  ];
}

export function findings(dataset: Dataset): string[] {
  return [
    ...inputWarnings(dataset.results.pairs, dataset.results.settings),
    ...claims(dataset),
    coverage(dataset),
    ...caveats(dataset),
  ];
}
