/** Reads and writes a run's output folder: results.json, and the CSV files, charts and report made from it. */
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { InputError } from "../../files/errors.js";
import { assertFolderWritable, assertWritable, writeFileWhole } from "../../files/write.js";
import { type Results, toJsonLines } from "../../record/results.js";
import { resultsSchema } from "../../record/results-schema.js";
import type { ReportOptions } from "../../reports/analysis/dataset.js";
import { isReportFile } from "../../reports/file-names.js";
import { resultsCsv, samplesCsv, summaryCsv } from "../../reports/tables/csv.js";
import { updatesCsv } from "../../reports/tables/updates.js";
import { withLock } from "./lock.js";
import { assertPaperWritable, removeStalePaper } from "./paper-folder.js";
import { readRecord } from "./records.js";

const RESULTS = "results.json";
const FILES = [RESULTS, "results.csv", "samples.csv", "summary.csv", "updates.csv", "journal.jsonl", "report.html"];

/** Throws if `writeResults` would fail, so that a run can stop before it measures anything. */
export function assertResultsWritable(folder: string): void {
  assertFolderWritable(folder);
  assertFolderWritable(join(folder, "charts"));
  const drawn = existsSync(folder) ? readdirSync(folder).filter(isReportFile) : [];
  for (const name of new Set([...FILES, ...drawn])) assertWritable(join(folder, name));
}

/** Whether a run that writes to `folder` needs `path` for itself. */
export function isTakenByResults(folder: string, path: string): boolean {
  const name = relative(folder, path).replaceAll(sep, "/");
  const isAbove = (resolve(folder) + sep).startsWith(resolve(path) + sep);
  return isAbove || [...FILES, "charts", "slurm"].includes(name) || isReportFile(name);
}

export function findResults(folder: string): Results | undefined {
  return existsSync(join(folder, RESULTS)) ? readRecord(join(folder, RESULTS), resultsSchema) : undefined;
}

export function readResults(folder: string): Results {
  const results = findResults(folder);
  if (results) return results;
  const hint = existsSync(join(folder, "journal.jsonl")) ? ": its run is unfinished, and --resume will finish it" : "";
  throw new InputError(`there is no ${join(folder, RESULTS)}${hint}`);
}

/** Writes the CSV files, charts and report. A shard gets no summary or report, because it is only part of a run. */
async function writeDerived(folder: string, results: Results, options?: ReportOptions): Promise<void> {
  writeFileWhole(join(folder, "results.csv"), resultsCsv(results, options));
  writeFileWhole(join(folder, "samples.csv"), samplesCsv(results));
  if (!results.shard) writeFileWhole(join(folder, "summary.csv"), summaryCsv(results, options));
  const updates = updatesCsv(results);
  if (updates) writeFileWhole(join(folder, "updates.csv"), updates);
  else rmSync(join(folder, "updates.csv"), { force: true });
  // Vega is slow to load, so it is imported only here.
  const files = results.shard
    ? new Map<string, string>()
    : await (await import("../../reports/report.js")).drawReport(results, options);
  for (const [name, data] of files) writeFileWhole(join(folder, name), data);
  // Remove charts left by an earlier run, which could be mistaken for this run's.
  const charts = existsSync(join(folder, "charts"))
    ? readdirSync(join(folder, "charts")).map((name) => `charts/${name}`)
    : [];
  for (const name of [...readdirSync(folder), ...charts])
    if (isReportFile(name) && !files.has(name)) rmSync(join(folder, name));
  removeStalePaper(folder, [...files.keys()]);
}

/** Writes results.json and every output derived from it. The caller must hold the folder's lock. */
export async function writeResults(folder: string, results: Results): Promise<void> {
  writeFileWhole(join(folder, RESULTS), toJsonLines(results));
  // Read back, so that this and a later `report` draw from exactly the same data.
  await writeDerived(folder, readResults(folder));
}

/** Draws a folder's outputs again from its results.json, which is left as it is. */
export async function report(folder: string, options?: ReportOptions): Promise<Results> {
  const results = readResults(folder);
  assertResultsWritable(folder);
  if (options?.paper) assertPaperWritable(folder);
  await withLock(folder, () => writeDerived(folder, results, options));
  return results;
}
