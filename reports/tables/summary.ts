/** The summary across pairs, as tables. */

import { METRICS } from "../../record/metrics.js";
import { counted, ratioWithInterval, significant, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { kindsOf, type SummaryRow, shownRatio, summaryByKind, summaryOf } from "../analysis/summary.js";
import type { MainColumn } from "../text/amounts.js";
import { titleOf } from "../text/amounts.js";
import { coverage } from "../text/caveats.js";
import { marked, markNotes } from "../text/marks.js";
import type { Table, TableCell } from "./table.js";

const OVERVIEW: MainColumn[] = [
  "patch_bytes",
  "sent_bytes",
  "encode_ms",
  "decode_ms",
  "encode_footprint_bytes",
  "decode_footprint_bytes",
];
const INTERVAL_NOTE =
  "The range in brackets is a 95% interval. Unlike a verdict, it does not allow for the number of comparisons.";
const INCOMPARABLE_NOTE =
  "A config that is unlike the reference in a column has no ratio there; --reference chooses another.";

function ratioCell(dataset: Dataset, row: SummaryRow | undefined): TableCell {
  if (!row?.comparison) return { text: "" };
  if (row.entry.reference) return { text: "1", value: 1 };
  if (!row.comparison.measurable) return { text: "too small to measure" };
  const ratio = shownRatio(dataset, row.comparison);
  return { text: ratioWithInterval(ratio), value: ratio.value };
}

const ratioNotes = (dataset: Dataset): string[] => [
  `Each figure is the geometric mean of the pairs' ratios to ${dataset.reference?.label}.`,
  ...(dataset.generalises ? [INTERVAL_NOTE] : []),
];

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
    columns: [{ title: "Config" }, ...columns.map((column) => ({ title: titleOf(dataset, column), numeric: true }))],
    rows: shown.map((entry) => ({
      cells: [{ text: marked(entry, ...columns) }, ...rowsOf.map((rows) => ratioCell(dataset, rows.get(entry)))],
    })),
    notes: [
      coverage(dataset),
      ...ratioNotes(dataset),
      ...(anyIncomparable ? [INCOMPARABLE_NOTE] : []),
      ...markNotes(shown, ...columns),
    ],
  };
}

/** Shows one column in detail: the mean ratio, the total, the pairs won and lost, and the worst pair. */
export function detailTable(
  dataset: Dataset,
  entries: ConfigResults[],
  column: MainColumn = "sent_bytes",
): Table | undefined {
  if (!hasSummary(dataset)) return undefined;
  const { unit } = METRICS[column];
  const rows = summaryOf(dataset, column).filter(({ entry }) => entries.includes(entry));
  const details = ({ entry, comparison, verdict }: SummaryRow): TableCell[] => {
    if (!comparison || entry.reference) return Array.from({ length: 4 }, () => ({ text: "" }));
    const { totalRatio, wins, ties, losses, worst } = comparison;
    return [
      { text: totalRatio === undefined ? "" : significant(totalRatio), value: totalRatio },
      { text: `${wins}/${ties}/${losses}`, value: wins - losses },
      { text: `${significant(worst.ratio)} on ${worst.pair.name}` },
      { text: dataset.generalises ? (verdict ?? "") : "" },
    ];
  };
  return {
    title: `${titleOf(dataset, column)}, against ${dataset.reference?.label}`,
    columns: [
      { title: "Config", essential: true },
      { title: "Typical ratio", numeric: true, essential: true },
      { title: `Total (${unit})`, numeric: true },
      { title: "Total ratio", numeric: true, essential: true },
      { title: "Won/tied/lost", numeric: true, essential: true },
      { title: "Worst pair" },
      { title: dataset.generalises ? "Verdict" : "" },
    ],
    rows: rows.map((row) => ({
      cells: [
        { text: marked(row.entry, column) },
        ratioCell(dataset, row),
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
  column: MainColumn = "sent_bytes",
): Table | undefined {
  const kinds = [...kindsOf(dataset)];
  if (!hasSummary(dataset) || kinds.length < 2) return undefined;
  const rowsOf = kinds.map(([kind]) => byEntry(summaryByKind(dataset, column).filter((row) => row.kind === kind)));
  return {
    title: `${titleOf(dataset, column)}, by kind of data, against ${dataset.reference?.label}`,
    columns: [
      { title: "Config" },
      ...kinds.map(([kind, pairs]) => ({ title: `${kind}, ${counted(pairs.length, "pair")}`, numeric: true })),
    ],
    rows: summarised(dataset, entries).map((entry) => ({
      cells: [{ text: marked(entry, column) }, ...rowsOf.map((rows) => ratioCell(dataset, rows.get(entry)))],
    })),
    notes: [
      ...ratioNotes(dataset),
      ...(dataset.generalises ? ["A kind with a single group of pairs has no interval."] : []),
    ],
  };
}

export function summaryTables(dataset: Dataset, entries: ConfigResults[]): Table[] {
  return [summaryTable, detailTable, kindsTable].flatMap((make) => make(dataset, entries) ?? []);
}
