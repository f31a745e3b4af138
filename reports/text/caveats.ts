/** What a summary covers, and what a reader must know before trusting it. */

import { METRICS } from "../../record/metrics.js";
import { type Cell, hasCompressor, PHASES } from "../../record/results.js";
import { counted, listed } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";

export const labelsOf = (entries: ConfigResults[]): string =>
  listed(
    entries.map(({ label }) => label),
    4,
  );

/** A contender is using several cores if its processor time is more than this many times its wall-clock time. */
const THREADED = 1.5;

function isThreaded(cell: Cell): boolean {
  return PHASES.some((phase) => {
    const [cpu = 0, clock = Infinity] = [METRICS[`${phase}_cpu_ms`].of(cell), METRICS[`${phase}_ms`].of(cell)];
    return cpu > THREADED * clock;
  });
}

function basis(dataset: Dataset): string {
  const pairs = counted(dataset.common.length, "pair");
  if (dataset.singleHistory)
    return `Summaries are geometric means over ${pairs} of a single history, with 95% intervals pair by pair. They are claims about that history, and about no other data.`;
  const groups = new Set(dataset.common.map((pair) => dataset.groupOf(pair))).size;
  if (groups === dataset.common.length) return `Summaries are geometric means over ${pairs}, with 95% intervals.`;
  return `Summaries are geometric means over ${pairs}, with 95% intervals over their ${groups} groups.`;
}

/** What the summaries cover, and what they leave out. */
export function coverage(dataset: Dataset): string {
  const common = new Set(dataset.common);
  const left = dataset.pairs.filter((pair) => !common.has(pair)).map(({ name }) => name);
  const contenders = new Set(dataset.contenders);
  const absent = dataset.entries.filter((entry) => !contenders.has(entry));
  const sentences = [
    common.size === 0 ? "No pair was completed by every contender, so there is no summary." : "",
    common.size === 1 ? `The summary is of one pair, ${dataset.common[0].name}.` : "",
    common.size > 1 ? basis(dataset) : "",
    common.size > 0 && left.length > 0
      ? `Left out, because some contender did not complete them: ${listed(left, 20)}.`
      : "",
    absent.length > 0 ? `Left out, having completed too few pairs: ${labelsOf(absent)}.` : "",
  ];
  return sentences.filter(Boolean).join(" ");
}

function mixesRawAndCompressed({ results, contenders }: Dataset): boolean {
  return !hasCompressor(results.settings) && new Set(contenders.map(({ compresses }) => compresses)).size > 1;
}

export function caveats(dataset: Dataset): string[] {
  const { cells, skipped } = dataset.results;
  const failed = [
    ...groupBy(
      cells.filter(({ status }) => status !== "ok"),
      ({ status }) => status,
    ),
  ];
  const varying = [...new Set(cells.filter((cell) => cell.deterministic === false).map(({ label }) => label))];
  const mixed = dataset.mixedMachinePairs();
  const threaded = dataset.entries.filter((entry) => [...entry.cells.values()].some(isThreaded));
  return [
    failed.length > 0
      ? `Cells without a result: ${failed.map(([status, all]) => `${all.length} ${status}`).join(", ")}. The table gives the causes.`
      : "",
    mixesRawAndCompressed(dataset)
      ? "There was no compressor, so the compressed sizes set raw patches beside ones that compress themselves. They are the bytes sent, and no comparison of the algorithms."
      : "",
    varying.length > 0 ? `Not deterministic, so that a size is that of one patch among many: ${listed(varying)}.` : "",
    mixed.length > 0 ? `The times on ${listed(mixed)} do not come from one machine, and should not be compared.` : "",
    threaded.length > 0
      ? `Using several cores, with processor time over ${THREADED} times the time on the clock: ${labelsOf(threaded)}. See _cpu_ms in results.csv.`
      : "",
    skipped.length > 0
      ? `Skipped ${counted(skipped.length, "combination")}, such as ${skipped[0].config}: ${skipped[0].reason}.`
      : "",
  ].filter(Boolean);
}
