import { type Column, isResident, METRICS } from "../../record/metrics.js";
import { type Cell, isFinding, type PairRecord } from "../../record/results.js";
import { whole } from "../../record/units.js";
import { type Entry, marked, markNotes, type View } from "../analysis/dataset.js";
import { rank } from "../analysis/ranking.js";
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
/** Few have a signature. The rest have no interval, and a count of instructions ignores caches and waiting. */
const isRanked = (column: Column): boolean => SHOWN.includes(column) && column !== "signature_bytes";
const INSTRUCTIONS: Column[] = ["encode_instructions", "decode_instructions"];
const OTHER_TIMES: Column[] = ["encode_first_ms", "decode_first_ms", "encode_cpu_ms", "decode_cpu_ms"];

/** The best in each column. Nothing is marked where there is no rival. */
function bestOf(
  view: View,
  columns: Column[],
  cellsOf: (entry: Entry) => Cell[],
  comparableTimes: boolean,
): Set<Entry>[] {
  return columns.map((column) => {
    if (!isRanked(column) || (METRICS[column].pass === "time" && !comparableTimes)) return new Set();
    return new Set(
      rank(view.contenders, column, cellsOf).flatMap(({ ranked, best }) => (best.length < ranked.length ? best : [])),
    );
  });
}

const BEST_NOTE =
  "On each pair the best is marked among its like, with any that are within noise of it. Baselines are not ranked.";
const FOOTPRINT_NOTE = "A footprint is all the memory that the job needs, the inputs that it holds included.";

/** Every cell of some pairs and entries. With several pairs, the first column names the pair. */
function cellsTable(view: View, pairs: PairRecord[], entries: Entry[], wanted: Column[]): Table {
  const columns = wanted.filter((column) => view.has(column));
  const mixed = new Set(view.mixedMachinePairs());
  const anyRemark = entries.some((entry) => pairs.some(({ name }) => entry.cells.get(name)?.message));
  const rows = pairs.flatMap(({ name }) => {
    const best = bestOf(view, columns, ({ cells }) => [cells.get(name) ?? []].flat(), !mixed.has(name));
    return entries.flatMap((entry) => {
      const cell = entry.cells.get(name);
      if (!cell) return [];
      const remark = [cell.status === "ok" ? "" : cell.status, cell.message].filter(Boolean).join(": ");
      const cells: TableCell[] = [
        ...(pairs.length > 1 ? [{ text: name }] : []),
        { text: marked(entry, ...columns) },
        ...columns.map((column, i) => ({ ...figureOf(view, column, cell), best: best[i].has(entry) })),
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
      ...(anyRemark ? [{ title: "Status" }] : []),
    ],
    rows,
    notes: [
      ...(columns.some(isRanked) ? ["Sizes are in bytes.", BEST_NOTE] : []),
      ...(columns.includes("encode_ms") ? timeNotes(view, entries) : []),
      ...(columns.some(isResident) ? [FOOTPRINT_NOTE] : []),
      ...markNotes(entries, ...columns),
    ],
  };
}

/** Every cell and every cost, for the page, which can scroll. */
export function fullTable(view: View): Table {
  return cellsTable(view, view.pairs, view.entries, [...SHOWN, ...OTHER_TIMES, ...INSTRUCTIONS]);
}

/** Instructions get a table of their own, which keeps the first within a terminal's width. */
function pairTables(view: View, pair: PairRecord, entries: Entry[]): Table[] {
  const main = cellsTable(view, [pair], entries, SHOWN);
  if (!INSTRUCTIONS.some((column) => view.has(column))) return [main];
  return [main, { ...cellsTable(view, [pair], entries, INSTRUCTIONS), title: `${pair.name}: instructions` }];
}

/** The cells that have no result, with the causes. */
export function failuresTable({ cells }: View, limit: number): Table | undefined {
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

/** The summary and a table for each pair, cut to a length that can be read. Failed configs are kept in sight. */
export function printedTables(
  view: View,
  limits: { configs: number; pairs: number },
): { tables: Table[]; notes: string[] } {
  const featured = view.featured(limits.configs);
  const failedOn = (pair: PairRecord): Entry[] =>
    view.entries.filter(({ cells }) => (cells.get(pair.name)?.status ?? "ok") !== "ok");
  const troubled = view.pairs.filter((pair) => failedOn(pair).length > 0);
  const chosen = new Set([...new Set([...troubled, ...view.pairs])].slice(0, limits.pairs));
  const tables = view.pairs
    .filter((pair) => chosen.has(pair))
    .flatMap((pair) => pairTables(view, pair, [...new Set([...featured, ...failedOn(pair).slice(0, limits.configs)])]));
  tables.unshift(...summaryTables(view, featured), ...updatesTables(view));
  const cut = [
    featured.length < view.entries.length
      ? `the ${featured.length} smallest of ${whole(view.entries.length)} configs`
      : "",
    chosen.size > 0 && chosen.size < view.pairs.length ? `${chosen.size} of ${whole(view.pairs.length)} pairs` : "",
  ].filter(Boolean);
  return {
    tables,
    notes: cut.length > 0 ? [`These tables show ${cut.join(" and ")}. results.csv has every cell.`] : [],
  };
}
