/** Footnote marks for configs that cannot be compared with all the others. */

import { setsCompressingApart, setsProcessesApart } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import type { ConfigResults } from "../analysis/dataset.js";

export const PROCESS_MARK = "†";
export const COMPRESSED_MARK = "‡";
export const PROCESS_NOTE = `${PROCESS_MARK} A whole process, start-up and files included: not comparable with a call.`;
const COMPRESSED_NOTE = `${COMPRESSED_MARK} Compresses its own patch: compare the compressed sizes.`;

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
  return marks.length > 0 ? `${entry.label} ${marks.join("")}` : entry.label;
}

/** Returns the footnotes for the marks that `marked` gives these configs. */
export function markNotes(entries: ConfigResults[], ...columns: Column[]): string[] {
  const needed = entries.flatMap((entry) => marksOf(entry, columns).map(({ note }) => note));
  return [PROCESS_NOTE, COMPRESSED_NOTE].filter((note) => needed.includes(note));
}
