import { type Column, METRICS } from "../../record/metrics.js";
import type { Phase } from "../../record/results.js";
import { type Cell, isFinding, type PairRecord, PHASES } from "../../record/results.js";
import { whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { orderConfigs } from "../analysis/ordering.js";
import { marked, markNotes } from "../text/marks.js";
import { figureOf, timeNotes, timeRatioFigure } from "./figures.js";
import { summaryTables } from "./summary.js";
import { type Table, type TableCell, textTable, withColumns } from "./table.js";
import { updatesTables } from "./updates.js";

const SHOWN: Column[] = [
  "patch_bytes",
  "compressed_bytes",
  "signature_bytes",
  "encode_ms",
  "decode_ms",
  "encode_footprint_bytes",
  "decode_footprint_bytes",
];
/**
 * Whether the best value is marked. Few configs have a signature, first-call and processor times have no interval, and
 * instruction counts ignore caches and waiting.
 */
const isRanked = (column: Column): boolean => SHOWN.includes(column) && column !== "signature_bytes";
const INSTRUCTIONS: Column[] = ["encode_instructions", "decode_instructions"];
const SENT_TIMES: Column[] = ["sent_encode_ms", "sent_decode_ms"];
const OTHER_TIMES: Column[] = ["encode_first_ms", "decode_first_ms", "encode_cpu_ms", "decode_cpu_ms"];

/** Returns the configs to mark as best in each column. None is marked if all of the comparable configs tie. */
function bestOf(
  dataset: Dataset,
  columns: Column[],
  cellsOf: (entry: ConfigResults) => Cell[],
  onOneMachine: boolean,
): Set<ConfigResults>[] {
  return columns.map((column) => {
    if (!isRanked(column) || (METRICS[column].pass === "time" && !onOneMachine)) return new Set();
    return new Set(
      orderConfigs(dataset.contenders, column, cellsOf).flatMap(({ ranked, best }) =>
        best.length < ranked.length ? best : [],
      ),
    );
  });
}

const FOOTPRINT_NOTE = "Memory is the most that the job holds at once, with its inputs and its output.";

/** A column of metric values, or of a phase's time as a ratio to the reference. */
type Shown = Column | Phase;
const isPhase = (shown: Shown): shown is Phase => shown === "encode" || shown === "decode";
const metricOf = (shown: Shown): Column => (isPhase(shown) ? `${shown}_ms` : shown);

/** Every cell of some pairs and entries. With several pairs, the first column names the pair. */
function cellsTable(dataset: Dataset, pairs: PairRecord[], entries: ConfigResults[], wanted: Shown[]): Table {
  const shown = wanted.filter((each) => dataset.has(metricOf(each)));
  const columns = shown.map(metricOf);
  const mixed = new Set(dataset.mixedMachinePairs());
  const anyRemark = entries.some((entry) => pairs.some(({ name }) => entry.cells.get(name)?.message));
  const rows = pairs.flatMap(({ name }) => {
    const best = bestOf(dataset, columns, ({ cells }) => [cells.get(name) ?? []].flat(), !mixed.has(name));
    return entries.flatMap((entry) => {
      const cell = entry.cells.get(name);
      if (!cell) return [];
      const remark = [cell.status === "ok" ? "" : cell.status, cell.message].filter(Boolean).join(": ");
      const cells: TableCell[] = [
        ...(pairs.length > 1 ? [{ text: name }] : []),
        { text: marked(entry, ...columns) },
        ...shown.map((each, i) => ({
          ...(isPhase(each) ? timeRatioFigure(dataset, cell, each) : figureOf(each, cell)),
          best: best[i].has(entry),
        })),
        ...(anyRemark ? [{ text: remark }] : []),
      ];
      return [{ cells }];
    });
  });
  const [only] = pairs;
  return {
    title:
      pairs.length === 1
        ? `${only.name}: ${whole(only.old.bytes)} to ${whole(only.new.bytes)} bytes`
        : "Every config on every pair",
    columns: [
      ...(pairs.length > 1 ? [{ title: "Pair" }] : []),
      { title: "Config" },
      ...shown.map((each) => ({
        title: METRICS[metricOf(each)].title.replace("footprint", "memory") + (isPhase(each) ? " ratio" : ""),
        numeric: true,
      })),
      ...(anyRemark ? [{ title: "Status", wraps: true }] : []),
    ],
    rows,
    notes: [
      ...(columns.some(isRanked) ? ["Sizes are in bytes."] : []),
      ...(shown.some(isPhase) ? timeNotes(dataset, entries) : []),
      ...(columns.some((column) => METRICS[column].pass === "memory") ? [FOOTPRINT_NOTE] : []),
      ...markNotes(entries, ...columns),
    ],
  };
}

/** Every cell and every cost, for the page, which can scroll. */
export function fullTable(dataset: Dataset): Table {
  return cellsTable(dataset, dataset.pairs, dataset.entries, [
    ...SHOWN,
    ...PHASES,
    ...SENT_TIMES,
    ...OTHER_TIMES,
    ...INSTRUCTIONS,
  ]);
}

/** Ratios and instructions get tables of their own, which keeps each within a terminal's width. */
function pairTables(dataset: Dataset, pair: PairRecord, entries: ConfigResults[]): Table[] {
  const extra = (title: string, shown: readonly Shown[]): Table[] => {
    const table = cellsTable(dataset, [pair], entries, [...shown]);
    const hasValues = table.rows.some(({ cells }) => cells.some(({ value }) => value !== undefined));
    const kept = table.columns.flatMap(({ wraps }, i) => (wraps ? [] : i));
    return hasValues ? [{ ...withColumns(table, kept), title: `${pair.name}: ${title}` }] : [];
  };
  return [
    cellsTable(dataset, [pair], entries, SHOWN),
    ...extra(`times against ${dataset.reference?.label}`, PHASES),
    ...extra("instructions", INSTRUCTIONS),
  ];
}

/** The cells that have no result, with the causes. */
export function failuresTable({ cells }: Dataset, limit: number): Table | undefined {
  const failed = cells.filter(({ status }) => status !== "ok");
  if (failed.length === 0) return undefined;
  const rows = failed.toSorted((a, b) => Number(isFinding(b)) - Number(isFinding(a))).slice(0, limit);
  const title =
    failed.length > limit ? `No result (${limit} of ${whole(failed.length)} such measurements)` : "No result";
  return textTable(
    title,
    ["Pair", "Config", "Status"],
    rows.map(({ pair, label, status, message }) => [pair, label, `${status}: ${message}`]),
  );
}

/**
 * Returns the summary and a table for each pair, limited to a readable length. If not all fit, pairs with failures are
 * chosen first, and their failed configs are added.
 */
export function printedTables(
  dataset: Dataset,
  limits: { configs: number; pairs: number },
): { tables: Table[]; notes: string[] } {
  const featured = dataset.featured(limits.configs);
  const failedOn = (pair: PairRecord): ConfigResults[] =>
    dataset.entries.filter(({ cells }) => (cells.get(pair.name)?.status ?? "ok") !== "ok");
  const troubled = dataset.pairs.filter((pair) => failedOn(pair).length > 0);
  const chosen = new Set([...new Set([...troubled, ...dataset.pairs])].slice(0, limits.pairs));
  const tables = dataset.pairs
    .filter((pair) => chosen.has(pair))
    .flatMap((pair) =>
      pairTables(dataset, pair, [...new Set([...featured, ...failedOn(pair).slice(0, limits.configs)])]),
    );
  tables.unshift(...summaryTables(dataset, featured), ...updatesTables(dataset));
  const cut = [
    featured.length < dataset.entries.length
      ? `the ${featured.length} smallest of ${whole(dataset.entries.length)} configs`
      : "",
    chosen.size > 0 && chosen.size < dataset.pairs.length
      ? `${chosen.size} of ${whole(dataset.pairs.length)} pairs`
      : "",
  ].filter(Boolean);
  return {
    tables,
    notes: cut.length > 0 ? [`These tables show ${cut.join(" and ")}. results.csv has them all.`] : [],
  };
}
