/** Notes that several charts share, about machines and about values too small to measure. */

import { AS_WRITTEN, anyBelowResolution } from "../../record/metric-rules.js";
import { RESIDENT_RESOLUTION, TIME_RESOLUTION_MS } from "../../record/metrics.js";
import { hasCompressor, PHASES } from "../../record/results.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";

export function machineNote(dataset: Dataset): string {
  return dataset.mixedMachinePairs().length > 0
    ? "Some of these times come from different machines, and should not be compared."
    : "";
}

/** Adds "function calls" or "programs" to a panel's title, if the run has both. */
export function titleWithTiming(dataset: Dataset, title: string, { process }: ConfigResults): string {
  if (dataset.entries.every((entry) => entry.process === process)) return title;
  return `${title}: ${process ? "programs" : "function calls"}`;
}

/** Gives the resolution of a whole process's time. That of a call is too fine to be worth a note. */
export function timeResolutionNote(entries: ConfigResults[]): string {
  const ms = TIME_RESOLUTION_MS.process;
  return entries.some(({ process }) => process) ? `A program that takes under ${ms} ms counts as ${ms} ms.` : "";
}

export function footprintResolutionNote(dataset: Dataset, entries: ConfigResults[]): string {
  const cells = entries.flatMap((entry) => dataset.commonCells(entry));
  const any = PHASES.some((phase) => anyBelowResolution(`${phase}_footprint_bytes`, cells));
  return any
    ? `A footprint that could not be counted is taken as at least ${RESIDENT_RESOLUTION / 2 ** 20} MiB, and then has no total.`
    : "";
}

/** Says which bytes the sizes and times of a chart belong to. */
export function matchingNote({ matching, results }: Dataset): string {
  if (matching === AS_WRITTEN)
    return "Sizes and times are of the patch as written, because this run did not time the compressor.";
  return hasCompressor(results.settings)
    ? `Sizes and times include ${results.settings.compressor} where that makes the patch smaller.`
    : "";
}
