/** Reads, extends and charts a history file, which has one line of JSON for each run. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { git } from "../../corpus/git.js";
import { InputError } from "../../files/errors.js";
import { readText } from "../../files/json-file.js";
import { isStream } from "../../files/streams.js";
import { assertFolderWritable, assertWritable, writeFileWhole } from "../../files/write.js";
import { type HistoryEntry, historyEntry, historyEntrySchema } from "../../record/history.js";
import type { Results } from "../../record/results.js";
import { parseRecord, writeLines } from "./records.js";

/** Returns the short hash of git's HEAD, with a + if tracked files have changed. */
export function currentCommit(): string {
  try {
    const dirty = git(".", "status", "--porcelain", "--untracked-files=no") !== "";
    return git(".", "rev-parse", "--short=10", "HEAD") + (dirty ? "+" : "");
  } catch {
    throw new InputError("--history needs a commit, and this folder has none; name one with --commit");
  }
}

/** People commit and merge history files, so blank lines and any kind of line ending are accepted. */
export function readHistory(path: string): HistoryEntry[] {
  const lines = readText(path).split(/\r\n?|\n/);
  return lines.flatMap((line, i) => (line.trim() ? [parseRecord(line, historyEntrySchema, `${path}:${i + 1}`)] : []));
}

/** A stream has no earlier runs to read, and gets just the new line. */
const earlierRuns = (path: string): HistoryEntry[] => (!isStream(path) && existsSync(path) ? readHistory(path) : []);

/** Throws if `appendHistory` would fail, so that a run can stop before it measures anything. */
export function assertAppendable(path: string): void {
  assertWritable(path);
  earlierRuns(path);
}

export function appendHistory(path: string, commit: string, results: Results): void {
  const entries = [...earlierRuns(path), historyEntry(commit, results)];
  writeLines(path, entries);
}

/** Charts each cell across the commits of a history file, and returns the paths written. */
export async function chartHistory(path: string, folder: string): Promise<string[]> {
  const entries = readHistory(path);
  if (entries.length === 0) throw new InputError(`${path} holds no runs`);
  assertFolderWritable(folder);
  const { drawHistory } = await import("../../reports/report.js");
  return [...(await drawHistory(entries))].map(([name, data]) => {
    writeFileWhole(join(folder, name), data);
    return join(folder, name);
  });
}
