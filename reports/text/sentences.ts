/** Each config against the reference, in words that stand alone in a paper. */

import { counted, ratioWithInterval, significant } from "../../record/units.js";
import type { ComparisonVerdict } from "../analysis/comparison.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { type SummaryRow, shownRatio, summaryOf } from "../analysis/summary.js";

const VERDICTS: Record<ComparisonVerdict, string> = {
  better: "They are smaller by more than chance explains.",
  worse: "They are larger by more than chance explains.",
  same: "They are the same size for practical purposes.",
  unresolved: "The data does not settle which is smaller.",
};

function scope(dataset: Dataset, { pairs, groups }: SummaryRow): string {
  if (pairs === 1) return `On ${dataset.common[0].name}`;
  if (dataset.singleHistory) return `Over ${counted(pairs, "pair")} of a single history`;
  return groups < pairs ? `Over ${counted(pairs, "pair")} in ${groups} groups` : `Over ${counted(pairs, "pair")}`;
}

function sentence(dataset: Dataset, row: SummaryRow): string[] {
  const { entry, comparison, verdict } = row;
  if (!comparison || !verdict || entry.reference) return [];
  const ratio = shownRatio(dataset, comparison);
  const { totalRatio, wins, ties, losses, worst } = comparison;
  const size = ratioWithInterval(ratio, ` times the size of those of ${dataset.reference?.label}`, "95% interval ");
  const claim = `${scope(dataset, row)}, the compressed patches of ${entry.label} are ${size}.`;
  if (row.pairs === 1) return [claim];
  const total = totalRatio === undefined ? "" : ` By total bytes the ratio is ${significant(totalRatio)}.`;
  const counts = `${entry.label} wins ${wins}, ties ${ties} and loses ${losses}, and its worst ratio is ${significant(worst.ratio)}, on ${worst.pair.name}.`;
  return [`${claim}${dataset.generalises ? ` ${VERDICTS[verdict]}` : ""}${total} Pair by pair, ${counts}`];
}

export function sentencesOf(dataset: Dataset, entries: ConfigResults[]): string[] {
  return summaryOf(dataset, "sent_bytes")
    .filter(({ entry }) => entries.includes(entry))
    .flatMap((row) => sentence(dataset, row));
}
