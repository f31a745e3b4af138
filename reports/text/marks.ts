/** Words that follow the name of a config that cannot be compared with all the others. */

import { setsCompressingApart, setsProcessesApart } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { ConfigResults } from "../analysis/dataset.js";

export const PROCESS_MARK = "(program)";
export const COMPRESSED_MARK = "(compressed)";
export const PROCESS_NOTE =
  "A program's time includes its start-up and its files, so it is not compared with a function call's.";
const COMPRESSED_NOTE =
  "A compressed format is compared with the others only after all have gone through the same compressor.";

function marksOf(entry: ConfigResults, columns: Column[]): { mark: string; note: string }[] {
  return [
    ...(entry.process && columns.some(setsProcessesApart) ? [{ mark: PROCESS_MARK, note: PROCESS_NOTE }] : []),
    ...(entry.compresses && columns.some(setsCompressingApart)
      ? [{ mark: COMPRESSED_MARK, note: COMPRESSED_NOTE }]
      : []),
  ];
}

/** Returns a config's label, followed by the marks that it needs in a table or chart of these columns. */
export function marked(entry: ConfigResults, ...columns: Column[]): string {
  const marks = marksOf(entry, columns).map(({ mark }) => mark);
  return marks.length > 0 ? `${entry.label} ${marks.join("").replace(")(", ", ")}` : entry.label;
}

/** Returns the notes for the marks that `marked` gives these configs. */
export function markNotes(entries: ConfigResults[], ...columns: Column[]): string[] {
  const needed = entries.flatMap((entry) => marksOf(entry, columns).map(({ note }) => note));
  return [PROCESS_NOTE, COMPRESSED_NOTE].filter((note) => needed.includes(note));
}
