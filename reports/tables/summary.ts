/** The summary across pairs, as tables. */

import { type Column, METRICS } from "../../record/metrics.js";
import { ratioWithInterval, significant, timeWithMargin, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { kindsOf, type SummaryRow, summaryByKind, summaryOf } from "../analysis/summary.js";
import { coverage } from "../text/caveats.js";
import { marked, markNotes } from "../text/marks.js";
import { heading } from "./figures.js";
import type { Table, TableCell } from "./table.js";

const OVERVIEW: Column[] = [
  "patch_bytes",
  "sent_bytes",
  "encode_ms",
  "decode_ms",
  "encode_footprint_bytes",
  "decode_footprint_bytes",
];
const VERDICT_MARKS = { better: " <", worse: " >", same: " =", unresolved: " ?" };
const VERDICT_KEY =
  "Across pairs, each figure is a ratio to the reference, with its 95% interval as ± a percentage or ×/÷ a factor. Allowing for the number of comparisons, it is lower (<), higher (>), the same (=) or not resolved (?).";
const INCOMPARABLE_NOTE =
  "A config that is unlike the reference in a column has no ratio there; --reference chooses another.";

/** Formats a ratio briefly, with a mark for its verdict. With `spelled`, it gives both ends of the interval instead. */
function ratioCell(row: SummaryRow | undefined, spelled = false): TableCell {
  if (!row?.comparison || !row.verdict) return { text: "" };
  const { ratio, measurable } = row.comparison;
  if (row.entry.reference) return { text: "1", value: 1 };
  if (!measurable) return { text: "below the floor" };
  const short = ratio.high === undefined ? significant(ratio.value) : timeWithMargin(ratio, "", 0.2);
  return { text: spelled ? ratioWithInterval(ratio) : short + VERDICT_MARKS[row.verdict], value: ratio.value };
}

const byEntry = (rows: SummaryRow[]): Map<ConfigResults, SummaryRow> => new Map(rows.map((row) => [row.entry, row]));
const hasSummary = (dataset: Dataset): boolean => dataset.common.length > 1 && dataset.reference !== undefined;
const summarised = (dataset: Dataset, entries: ConfigResults[]): ConfigResults[] =>
  entries.filter((entry) => dataset.contenders.includes(entry));

/** Every cost of every config, as a ratio to the reference. */
export function summaryTable(dataset: Dataset, entries: ConfigResults[]): Table | undefined {
  if (!hasSummary(dataset)) return undefined;
  const shown = summarised(dataset, entries);
  const columns = OVERVIEW.filter((column) => summaryOf(dataset, column).length > 0);
  const rowsOf = columns.map((column) => byEntry(summaryOf(dataset, column)));
  const anyIncomparable = rowsOf.some((rows) => shown.some((entry) => rows.has(entry) && !rows.get(entry)?.comparison));
  return {
    title: `Across pairs, against ${dataset.reference?.label}`,
    columns: [{ title: "Config" }, ...columns.map((column) => ({ title: heading(column), numeric: true }))],
    rows: shown.map((entry) => ({
      algorithm: entry.algorithm,
      cells: [{ text: marked(entry, ...columns) }, ...rowsOf.map((rows) => ratioCell(rows.get(entry)))],
    })),
    notes: [
      coverage(dataset),
      VERDICT_KEY,
      ...(anyIncomparable ? [INCOMPARABLE_NOTE] : []),
      ...markNotes(shown, ...columns),
    ],
  };
}

/** Shows one column in detail: the mean ratio, the total, the pairs won and lost, and the worst pair. */
export function detailTable(
  dataset: Dataset,
  entries: ConfigResults[],
  column: Column = "sent_bytes",
): Table | undefined {
  if (!hasSummary(dataset)) return undefined;
  const { title, unit } = METRICS[column];
  const rows = summaryOf(dataset, column).filter(({ entry }) => entries.includes(entry));
  const details = ({ entry, comparison, verdict }: SummaryRow): TableCell[] => {
    if (!comparison || entry.reference) return Array.from({ length: 4 }, () => ({ text: "" }));
    const { totalRatio, wins, ties, losses, worst } = comparison;
    return [
      { text: totalRatio === undefined ? "" : significant(totalRatio), value: totalRatio },
      { text: `${wins}/${ties}/${losses}`, value: wins - losses },
      { text: `${significant(worst.ratio)} on ${worst.pair.name}` },
      { text: verdict ?? "" },
    ];
  };
  return {
    title: `${title}, against ${dataset.reference?.label}`,
    columns: [
      { title: "Config", essential: true },
      { title: "Typical ratio", numeric: true, essential: true },
      { title: `Total (${unit})`, numeric: true },
      { title: "Total ratio", numeric: true, essential: true },
      { title: "Won/tied/lost", numeric: true, essential: true },
      { title: "Worst pair" },
      { title: "Verdict" },
    ],
    rows: rows.map((row) => ({
      algorithm: row.entry.algorithm,
      cells: [
        { text: marked(row.entry, column) },
        ratioCell(row, true),
        { text: unit === "ms" ? significant(row.total) : whole(row.total), value: row.total },
        ...details(row),
      ],
    })),
    notes: ["The typical ratio counts every pair alike, and in the total the large ones count most."],
  };
}

/** A row for each config, and a column for each kind of data. */
export function kindsTable(
  dataset: Dataset,
  entries: ConfigResults[],
  column: Column = "sent_bytes",
): Table | undefined {
  const kinds = [...kindsOf(dataset)];
  if (!hasSummary(dataset) || kinds.length < 2) return undefined;
  const rowsOf = kinds.map(([kind]) => byEntry(summaryByKind(dataset, column).filter((row) => row.kind === kind)));
  return {
    title: `${METRICS[column].title} by kind of data, against ${dataset.reference?.label}`,
    columns: [
      { title: "Config" },
      ...kinds.map(([kind, pairs]) => ({ title: `${kind} (${pairs.length})`, numeric: true })),
    ],
    rows: summarised(dataset, entries).map((entry) => ({
      algorithm: entry.algorithm,
      cells: [{ text: marked(entry, column) }, ...rowsOf.map((rows) => ratioCell(rows.get(entry)))],
    })),
    notes: [
      VERDICT_KEY,
      "A kind's number of pairs follows its name. One with a single group of pairs has no interval.",
    ],
  };
}

export function summaryTables(dataset: Dataset, entries: ConfigResults[]): Table[] {
  return [summaryTable, detailTable, kindsTable].flatMap((make) => make(dataset, entries) ?? []);
}
