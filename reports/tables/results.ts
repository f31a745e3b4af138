import { coverage } from "../findings.js";
import { type Column, METRICS, PEAK_FLOOR, timeOf } from "../metrics.js";
import { rank } from "../ranking.js";
import type { Cell, PairRecord } from "../results.js";
import { binarySize, significant, timeWithMargin, whole } from "../units.js";
import { type Entry, marked, markNotes, type View } from "../view.js";
import type { Table, TableCell } from "./table.js";

const SHOWN: Column[] = [
  "patch_bytes",
  "compressed_bytes",
  "signature_bytes",
  "encode_ms",
  "decode_ms",
  "encode_peak_bytes",
  "decode_peak_bytes",
];
const isPeak = (column: Column): boolean => column.endsWith("peak_bytes");

export function formatCell(column: Column, cell: Cell): string {
  const { of, unit, phase = "encode" } = METRICS[column];
  const value = of(cell);
  if (value === undefined) return "";
  if (unit === "ms") return timeWithMargin(timeOf(cell, phase) ?? { value });
  if (isPeak(column)) return value < PEAK_FLOOR ? `< ${PEAK_FLOOR / 2 ** 20} MiB` : binarySize(value);
  return whole(value);
}

/** The best in each column. Nothing is marked where there is no rival, nor among signatures, which few have. */
function bestOf(
  view: View,
  columns: Column[],
  cellsOf: (entry: Entry) => Cell[],
  comparableTimes: boolean,
): Set<Entry>[] {
  return columns.map((column) => {
    if (column === "signature_bytes" || (METRICS[column].pass === "time" && !comparableTimes)) return new Set();
    return new Set(
      rank(view.contenders, column, cellsOf).flatMap(({ ranked, best }) => (best.length < ranked.length ? best : [])),
    );
  });
}

const BEST_NOTE = "The best is marked, with any that are within noise of it. Baselines are not ranked.";

/** Every cell of some pairs and entries. With several pairs, the first column names the pair. */
export function cellsTable(view: View, pairs: PairRecord[], entries: Entry[]): Table {
  const columns = SHOWN.filter((column) => view.has(column));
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
        ...columns.map((column, i) => ({
          text: formatCell(column, cell),
          value: METRICS[column].of(cell),
          best: best[i].has(entry),
        })),
        ...(anyRemark ? [{ text: remark }] : []),
      ];
      return [{ cells, pair: name, algorithm: entry.algorithm }];
    });
  });
  const heading = (column: Column): string =>
    METRICS[column].title + (isPeak(column) ? "" : ` (${METRICS[column].unit})`);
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
      BEST_NOTE,
      ...(view.has("encode_ms") ? ["A time's 95% interval follows it, as ± a percentage or ×/÷ a factor."] : []),
      ...markNotes(entries, ...columns),
    ],
  };
}

/** Each contender as a multiple of the lowest in each column, over the pairs that all completed. */
export function summaryTable(view: View, entries: Entry[]): Table | undefined {
  if (view.common.length === 0 || view.pairs.length < 2) return undefined;
  const columns = SHOWN.filter((column) => column !== "signature_bytes" && view.meansOf(column).size > 0);
  const mixed = view.mixedMachinePairs();
  const best = bestOf(view, columns, (entry) => view.commonCells(entry), mixed.length === 0);
  const lowest = columns.map((column) => {
    const [first] = rank(view.contenders, column, (entry) => view.commonCells(entry))
      .map(({ ranked }) => ranked[0])
      .sort((a, b) => a.value - b.value);
    return first.value;
  });
  const rows = entries.map((entry) => ({
    algorithm: entry.algorithm,
    cells: [
      { text: marked(entry, ...columns) },
      ...columns.map((column, i): TableCell => {
        const mean = view.meansOf(column).get(entry);
        if (mean === undefined) return { text: "" };
        const value = mean / lowest[i];
        return {
          text: `${significant(value, METRICS[column].pass === "size" ? 3 : 2)}×`,
          value,
          best: best[i].has(entry),
        };
      }),
    ],
  }));
  const floor = columns.some(isPeak) ? [`A peak below ${binarySize(PEAK_FLOOR)} counts as that.`] : [];
  return {
    title: "Across pairs, relative to the best",
    columns: [{ title: "Config" }, ...columns.map((column) => ({ title: METRICS[column].title, numeric: true }))],
    rows,
    notes: [coverage(view), ...floor, BEST_NOTE, ...markNotes(entries, ...columns)],
  };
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
    .map((pair) => cellsTable(view, [pair], [...new Set([...featured, ...failedOn(pair).slice(0, limits.configs)])]));
  tables.unshift(...[summaryTable(view, featured) ?? []].flat());
  const cut = [
    featured.length < view.entries.length
      ? `the ${featured.length} smallest of ${whole(view.entries.length)} configs`
      : "",
    chosen.size < view.pairs.length ? `${chosen.size} of ${whole(view.pairs.length)} pairs` : "",
  ].filter(Boolean);
  return {
    tables,
    notes: cut.length > 0 ? [`These tables show ${cut.join(" and ")}. results.csv has every cell.`] : [],
  };
}
