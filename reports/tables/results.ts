import { type Column, METRICS } from "../../record/metrics.js";
import { type Cell, isFinding, type PairRecord } from "../../record/results.js";
import { whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { orderConfigs } from "../analysis/ordering.js";
import { marked, markNotes } from "../text/marks.js";
import { figureOf, heading, timeNotes } from "./figures.js";
import { summaryTables } from "./summary.js";
import { type Table, type TableCell, textTable } from "./table.js";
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

const BEST_NOTE =
  "On each pair the best is marked among its like, with any that are within noise of it. Baselines are not ranked.";
const FOOTPRINT_NOTE = "A footprint is all the memory that the job needs, the inputs that it holds included.";

/** Every cell of some pairs and entries. With several pairs, the first column names the pair. */
function cellsTable(dataset: Dataset, pairs: PairRecord[], entries: ConfigResults[], wanted: Column[]): Table {
  const columns = wanted.filter((column) => dataset.has(column));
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
        ...columns.map((column, i) => ({ ...figureOf(dataset, column, cell), best: best[i].has(entry) })),
        ...(anyRemark ? [{ text: remark }] : []),
      ];
      return [{ cells, pair: name, algorithm: entry.algorithm }];
    });
  });
  const [only] = pairs;
  return {
    title:
      pairs.length === 1 ? `${only.name}: ${whole(only.old.bytes)} to ${whole(only.new.bytes)} bytes` : "All cells",
    columns: [
      ...(pairs.length > 1 ? [{ title: "Pair" }] : []),
      { title: "Config" },
      ...columns.map((column) => ({ title: heading(column), numeric: true })),
      ...(anyRemark ? [{ title: "Status", wraps: true }] : []),
    ],
    rows,
    notes: [
      ...(columns.some(isRanked) ? ["Sizes are in bytes.", BEST_NOTE] : []),
      ...(columns.includes("encode_ms") ? timeNotes(dataset, entries) : []),
      ...(columns.some((column) => METRICS[column].pass === "memory") ? [FOOTPRINT_NOTE] : []),
      ...markNotes(entries, ...columns),
    ],
  };
}

/** Every cell and every cost, for the page, which can scroll. */
export function fullTable(dataset: Dataset): Table {
  return cellsTable(dataset, dataset.pairs, dataset.entries, [...SHOWN, ...OTHER_TIMES, ...INSTRUCTIONS]);
}

/** Instructions get a table of their own, which keeps the first within a terminal's width. */
function pairTables(dataset: Dataset, pair: PairRecord, entries: ConfigResults[]): Table[] {
  const main = cellsTable(dataset, [pair], entries, SHOWN);
  if (!INSTRUCTIONS.some((column) => dataset.has(column))) return [main];
  return [main, { ...cellsTable(dataset, [pair], entries, INSTRUCTIONS), title: `${pair.name}: instructions` }];
}

/** The cells that have no result, with the causes. */
export function failuresTable({ cells }: Dataset, limit: number): Table | undefined {
  const failed = cells.filter(({ status }) => status !== "ok");
  if (failed.length === 0) return undefined;
  const rows = failed.toSorted((a, b) => Number(isFinding(b)) - Number(isFinding(a))).slice(0, limit);
  const title =
    failed.length > limit ? `${limit} of the ${whole(failed.length)} cells without a result` : "Cells without a result";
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
    notes: cut.length > 0 ? [`These tables show ${cut.join(" and ")}. results.csv has every cell.`] : [],
  };
}
