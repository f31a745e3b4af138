/** The tables for a paper, of numbers and of sentences. Their notes are written for print, and name no flag or file. */
import type { Column } from "../../record/metrics.js";
import type { Dataset } from "../analysis/dataset.js";
import { chartSeriesOf } from "../charts/series.js";
import { printedTables } from "../tables/results.js";
import { detailTable, kindsTable, summaryTable } from "../tables/summary.js";
import { type Table, withColumns } from "../tables/table.js";
import { mainColumnsOf, overallNote } from "../text/amounts.js";
import { caveats } from "../text/caveats.js";
import { claims } from "../text/findings.js";
import { markNotes } from "../text/marks.js";
import { sentencesOf } from "../text/sentences.js";
import { type Contents, captionOf } from "./caption.js";
import { sentencesFragment, tableFragment } from "./fragments.js";
import { INTERVAL_CAVEAT } from "./notes.js";

/** The most that fits in a float on one page, with its caption. */
const [MAX_ROWS, MAX_SENTENCES] = [12, 8];
const SIZE = ["sent_bytes"] as const;
const VERDICT_NOTE = "Verdicts are corrected for the number of comparisons.";

type File = [name: string, fragment: string];

function tableFile(dataset: Dataset, name: string, table: Table | undefined, contents: Contents): File[] {
  if (!table) return [];
  const caption = captionOf(dataset, { ...contents, lead: [`${table.title}.`, ...contents.lead] });
  return [[`table-${name}`, tableFragment(name, table, caption)]];
}

function keeping(table: Table | undefined, test: (column: Table["columns"][number]) => unknown): Table | undefined {
  return (
    table &&
    withColumns(
      table,
      table.columns.flatMap((column, i) => (test(column) ? i : [])),
    )
  );
}

/** The times in a table are of the patch as written. */
const costsOf = (dataset: Dataset): Column[] => mainColumnsOf(dataset).filter((column) => !/^sent_.*_ms$/.test(column));

/** A config without a result is named in the caption, in place of a row with its error message. */
function pairTable(dataset: Dataset): File[] {
  const [whole] = printedTables(dataset, { configs: 2 * MAX_ROWS, pairs: 1 }).tables;
  const table = keeping(whole, ({ wraps }) => !wraps);
  const rows = table?.rows.filter(({ cells }) => cells.some(({ value }) => value !== undefined)) ?? [];
  const shown = dataset.featured(2 * MAX_ROWS).filter((entry) => dataset.contenders.includes(entry));
  const columns: Column[] = ["patch_bytes", "compressed_bytes", ...costsOf(dataset)];
  const lead = ["Sizes are in bytes. Bold marks the best among comparable values.", ...markNotes(shown, ...columns)];
  return tableFile(dataset, "pair", table && { ...table, rows }, { lead, columns, shown, hasAllPairs: true });
}

function summaryTables(dataset: Dataset): File[] {
  const shown = chartSeriesOf(dataset, MAX_ROWS).entries;
  const interval = dataset.generalises ? `A range in brackets is a 95% interval. ${INTERVAL_CAVEAT}` : "";
  const means = ["Each figure is the geometric mean of the pairs' ratios, and lower is better.", interval];
  const typical = [
    "The typical ratio is the geometric mean of the pairs' ratios, and the total ratio is of summed bytes. Lower is better.",
    interval,
  ];
  const verdicts = dataset.generalises ? VERDICT_NOTE : "";
  const groups = dataset.generalises ? "A kind with a single group of related pairs has no interval." : "";
  const detail = keeping(detailTable(dataset, shown), ({ title }) => title);
  const brief = keeping(detail, ({ essential }) => essential);
  const summary = summaryTable(dataset, shown);
  const columns = costsOf(dataset);
  const hasGaps = summary?.rows.some(({ cells }) => cells.some(({ text }) => !text));
  const gaps = hasGaps ? "An empty cell has no value that can be compared with the reference's." : "";
  return [
    ...tableFile(dataset, "size", brief, { lead: typical, columns: SIZE, shown }),
    ...tableFile(dataset, "detail", detail, { lead: [...typical, verdicts], columns: SIZE, shown }),
    ...tableFile(dataset, "summary", summary, {
      lead: [...means, gaps, ...markNotes(shown, ...columns)],
      columns,
      shown,
    }),
    ...tableFile(dataset, "kinds", kindsTable(dataset, shown), { lead: [...means, groups], columns: SIZE, shown }),
  ];
}

function sentenceTables(dataset: Dataset): File[] {
  const file = (name: string, sentences: string[], contents: Contents): File[] =>
    sentences.length > 0 ? [[name, sentencesFragment(name, captionOf(dataset, contents), sentences)]] : [];
  const shown = chartSeriesOf(dataset, MAX_SENTENCES).entries;
  const lead = [`Each config against ${dataset.reference?.label}.`, dataset.generalises ? VERDICT_NOTE : ""];
  return [
    ...file("sentences", sentencesOf(dataset, shown), { lead, columns: SIZE, shown }),
    ...file("findings", [...claims(dataset), ...caveats(dataset)], {
      lead: ["Findings.", overallNote(dataset, mainColumnsOf(dataset))],
      columns: mainColumnsOf(dataset),
      shown: dataset.contenders,
    }),
  ];
}

export function tableFiles(dataset: Dataset): File[] {
  return [...(dataset.pairs.length === 1 ? pairTable(dataset) : summaryTables(dataset)), ...sentenceTables(dataset)];
}
