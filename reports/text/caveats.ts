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

/** Says whether the figures hold beyond the pairs that were measured. */
export function scope(dataset: Dataset): string {
  const { length } = dataset.common;
  if (length === 0) return "No pair was completed by every config, so there is no summary.";
  if (!dataset.generalises)
    return `These figures describe only ${length === 1 ? "this pair" : `these ${length} pairs`}.`;
  const related = dataset.groups < length ? `, in ${dataset.groups} groups of related pairs` : "";
  return `A typical ratio is the geometric mean over the ${counted(length, "pair")}${related}.`;
}

/** Names the pairs and configs that the summaries leave out. */
export function omissions(dataset: Dataset): string[] {
  const common = new Set(dataset.common);
  const left = dataset.pairs.filter((pair) => !common.has(pair)).map(({ name }) => name);
  const contenders = new Set(dataset.contenders);
  const absent = dataset.entries.filter((entry) => !contenders.has(entry));
  return [
    common.size > 0 && left.length > 0
      ? `Left out, because some config did not complete them: ${listed(left, 20)}.`
      : "",
    absent.length > 0 ? `Left out, having completed too few pairs: ${labelsOf(absent)}.` : "",
  ].filter(Boolean);
}

export function coverage(dataset: Dataset): string {
  return [scope(dataset), ...omissions(dataset)].join(" ");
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
      ? `Measurements without a result: ${failed.map(([status, all]) => `${all.length} ${status}`).join(", ")}.`
      : "",
    mixesRawAndCompressed(dataset)
      ? "There was no compressor, which favours the formats that compress their own patches."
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
