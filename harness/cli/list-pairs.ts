/** `list CORPUS`: the pairs that a run would measure, one to a line. */
import { fetchAhead } from "../../corpus/npm.js";
import type { PairSource } from "../../corpus/pair.js";
import { oneLine } from "../../files/escape.js";
import { counted, whole } from "../../record/units.js";
import { readConfigFile } from "../plan/config-file.js";
import { selectPairs } from "../plan/pairs.js";
import { mergeSettings, type Selection } from "../plan/selection.js";
import { print, warn } from "./terminal.js";

const HEADINGS = ["Pair", "Kind", "Group", "Old bytes", "New bytes"];
const FIRST_NUMBER = HEADINGS.indexOf("Old bytes");

function rowOf(source: PairSource): string[] {
  const { name, kind, group, bytes } = source;
  const row = (type = "-", ...sizes: number[]): string[] =>
    [name, type, group ?? "-", ...sizes.map(whole)].map(oneLine);
  if (bytes && (kind || source.downloads?.length)) return row(kind, ...bytes);
  const pair = source.load();
  return row(pair.kind, pair.old.bytes, pair.new.bytes);
}

function aligned(rows: string[][]): string {
  const widths = HEADINGS.map((_, i) => rows.reduce((most, row) => Math.max(most, row[i].length), 0));
  const pad = (text: string, i: number): string =>
    i < FIRST_NUMBER ? text.padEnd(widths[i]) : text.padStart(widths[i]);
  return rows.map((row) => row.map(pad).join("  ")).join("\n");
}

export async function listPairs(selection: Selection): Promise<void> {
  const file = readConfigFile(selection.config);
  const { source, chosen, subset } = selectPairs(selection, file, mergeSettings(selection, file).seed, warn);
  const unpinned = chosen.flatMap(({ bytes, downloads = [] }) => (bytes ? [] : downloads));
  await fetchAhead(unpinned, warn);
  print(aligned([HEADINGS, ...chosen.map(rowOf)]));
  const pairs = subset ? `${whole(chosen.length)} of ${counted(subset.of, "pair")}` : counted(chosen.length, "pair");
  const groups = new Set(chosen.map(({ name, group }) => group ?? name)).size;
  // This goes to standard error, so that a pipe gets only the table.
  warn(`\n${oneLine(source.name)}: ${pairs}, in ${counted(groups, "group")}.`);
}
