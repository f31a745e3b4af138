/** The smallest, the balanced and the fastest config of a sweep, each against the defaults. */

import type { Column } from "../../record/metrics.js";
import { counted, difference, listed, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { standingsOf } from "../analysis/standings.js";
import { hasEnoughRounds, MIN_ROUNDS } from "../analysis/times.js";
import { areOverallTied, overallOf } from "../analysis/totals.js";
import { PRICE_OF_HALVING, type SweepChoices, sweepChoicesOf } from "../analysis/tradeoff.js";
import { compressorName } from "./amounts.js";
import { type AnswerLine, answerLine } from "./answer-line.js";
import { searchNotes } from "./search.js";

const isTimedWell = (dataset: Dataset, entry: ConfigResults): boolean =>
  dataset.commonCells(entry).every((cell) => hasEnoughRounds(cell, "encode_ms"));

function againstDefaults(dataset: Dataset, entry: ConfigResults, defaults: ConfigResults | undefined): string {
  if (!defaults) return "";
  if (entry === defaults) return "These are the defaults.";
  const compared = (column: Column, same: string, words?: [string, string, string]): string[] => {
    const [own, theirs] = [entry, defaults].map((each) => overallOf(dataset, column, each));
    if (own === undefined || !theirs) return [];
    return [areOverallTied(dataset, column, entry, defaults) ? same : difference(own / theirs, words)];
  };
  const { size, encode } = dataset.matching;
  const time = compared(encode, "a time within noise", ["less time", "more time", "the time"]);
  const parts = [
    ...compared(size, "the same size"),
    ...(isTimedWell(dataset, entry) ? time : []),
    ...compared("encode_footprint_bytes", "the same memory", ["less memory", "more memory", "the memory"]),
  ];
  return `Against the defaults: ${listed(parts)}.`;
}

/** With `namesAlgorithm`, each topic names it, as in "Smallest dez". */
export function choiceLines(dataset: Dataset, choices: SweepChoices, namesAlgorithm: boolean): AnswerLine[] {
  const { entries, smallest, balanced, fastest, defaults } = choices;
  const { size, encode } = dataset.matching;
  const ties = (column: Column): number => (standingsOf(dataset, column, entries)[0]?.best.length ?? 1) - 1;
  const others = (count: number): string => `${counted(count, "other config")} ${count > 1 ? "are" : "is"}`;
  const line = (topic: string, entry: ConfigResults | undefined, ...more: (string | false)[]): AnswerLine[] =>
    entry
      ? [
          answerLine(
            namesAlgorithm ? `${topic} ${entry.algorithm}` : topic,
            entry.label,
            againstDefaults(dataset, entry, defaults),
            ...more,
          ),
        ]
      : [];
  const written = standingsOf(dataset, "patch_bytes", entries);
  const differs = size === "sent_bytes" && written.length === 1 && !written[0].best.includes(smallest);
  const noisy = fastest && isTimedWell(dataset, fastest) ? ties(encode) : undefined;
  return [
    ...line(
      "Smallest",
      smallest,
      ties(size) > 0 && `${others(ties(size))} as small.`,
      differs && `Without ${compressorName(dataset)}, ${written[0].best[0].label} is smallest.`,
    ),
    ...line("Balanced", balanced),
    ...line(
      "Fastest",
      fastest,
      noisy === undefined
        ? `To tell that from noise, use --rounds ${MIN_ROUNDS} or more.`
        : noisy > 0 && `${others(noisy)} within noise of it.`,
    ),
  ];
}

/** What the reader needs in order to understand the choices. Empty if the run has no sweep. */
export function choiceNotes(dataset: Dataset): string[] {
  const sweeps = sweepChoicesOf(dataset);
  if (sweeps.length === 0) return searchNotes(dataset);
  const compressor = dataset.matching.size === "sent_bytes" && compressorName(dataset);
  const after = compressor ? `, both with ${compressor}` : "";
  const timed = sweeps.some(({ balanced }) => balanced);
  return [
    ...searchNotes(dataset),
    ...sweeps.map(({ defaults, entries: [{ algorithm }] }) =>
      defaults
        ? `The defaults are ${defaults.label}.`
        : `The defaults of ${algorithm} are not in this run. To compare with them, add it with no parameters.`,
    ),
    timed
      ? `The choices go by size and encode time${after}.`
      : compressor
        ? `Sizes are compared with ${compressor}.`
        : "",
    timed
      ? `The balanced choice accepts up to ${whole(100 * PRICE_OF_HALVING)}% more bytes for each halving of the time.`
      : "",
  ].filter(Boolean);
}
