/** Tables that set the configs side by side on each pair, or on each kind of data. */

import { comparisonClassOf } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { PairRecord } from "../../record/results.js";
import { counted, significant, whole } from "../../record/units.js";
import { meanOfAll } from "../../statistics/means.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { competitorsOf } from "../analysis/standings.js";
import { kindsOf } from "../analysis/summary.js";
import { valueOn } from "../analysis/totals.js";
import { amountWithUnit, compressorName } from "../text/amounts.js";
import { marked, markNotes } from "../text/marks.js";
import type { Row, Table } from "./table.js";

/** Beside more configs than this, there is no room for the best's own value. */
const ROOM_FOR_THE_BEST = 6;

/** A row for each config, and a column for each pair. */
export function pairSizesTable(dataset: Dataset, entries: ConfigResults[]): Table {
  const compressor = compressorName(dataset);
  const sizesOf = (entry: ConfigResults): number[] =>
    dataset.common.map((pair) => valueOn(dataset, "sent_bytes", entry, pair) ?? 0);
  const all = competitorsOf(dataset).map(sizesOf);
  const least = dataset.common.map((_, i) => all.reduce((low, sizes) => Math.min(low, sizes[i]), Infinity));
  return {
    title: "",
    columns: [
      { title: compressor ? `Bytes with ${compressor}` : "Bytes" },
      ...dataset.common.map(({ name }) => ({ title: name, numeric: true })),
    ],
    rows: entries.map((entry) => ({
      cells: [
        { text: entry.label },
        ...sizesOf(entry).map((bytes, i) => ({ text: whole(bytes), best: bytes === least[i] })),
      ],
    })),
    notes: [],
  };
}

/** Each cell is a config's geometric mean over the row's pairs, divided by the lowest of any comparable config, shown or not. */
function ratioRow(
  dataset: Dataset,
  column: Column,
  entries: ConfigResults[],
  name: string,
  pairs: PairRecord[],
): Row & { least: number } {
  const measurable = (entry: ConfigResults, pair: PairRecord): number | undefined => {
    const [cell, value] = [entry.cells.get(pair.name), valueOn(dataset, column, entry, pair)];
    return cell && value !== undefined ? Math.max(value, METRICS[column].resolution(cell) || 1) : undefined;
  };
  const means = new Map(
    competitorsOf(dataset).map((entry) => [entry, meanOfAll(pairs.map((pair) => measurable(entry, pair)))]),
  );
  const leastBeside = (entry: ConfigResults): number =>
    [...means].reduce(
      (low, [other, mean = Infinity]) =>
        comparisonClassOf(column, other) === comparisonClassOf(column, entry) ? Math.min(low, mean) : low,
      Infinity,
    );
  const cells = entries.map((entry) => {
    const mean = means.get(entry);
    if (mean === undefined) return { text: "" };
    const ratio = mean / leastBeside(entry);
    return { text: significant(ratio), value: ratio, ratioToBest: ratio, best: ratio === 1 };
  });
  return { cells: [{ text: name }, ...cells], least: leastBeside(entries[0]) };
}

function ratioTable(first: string, column: Column, entries: ConfigResults[], rows: Row[], note: string): Table {
  return {
    title: "",
    columns: [{ title: first }, ...entries.map((entry) => ({ title: marked(entry, column), numeric: true }))],
    rows,
    notes: [note, "The deeper the orange, the further from the best.", ...markNotes(entries, column)],
  };
}

export function pairRatiosTable(dataset: Dataset, column: Column, entries: ConfigResults[]): Table {
  const rows = dataset.common.map((pair) => ratioRow(dataset, column, entries, pair.name, [pair]));
  const table = ratioTable("Pair", column, entries, rows, "Each figure is a multiple of the best on that pair.");
  const hasOneBest = new Set(entries.map((entry) => comparisonClassOf(column, entry))).size === 1;
  if (!hasOneBest || entries.length > ROOM_FOR_THE_BEST) return table;
  return {
    ...table,
    columns: [...table.columns, { title: "The best", numeric: true }],
    rows: rows.map(({ cells, least }) => ({
      cells: [...cells, { text: amountWithUnit(column, least), value: least }],
    })),
  };
}

export function kindRatiosTable(dataset: Dataset, column: Column, entries: ConfigResults[]): Table {
  const rows = [...kindsOf(dataset)].map(([kind, pairs]) =>
    ratioRow(dataset, column, entries, `${kind}, ${counted(pairs.length, "pair")}`, pairs),
  );
  return ratioTable(
    "Kind of data",
    column,
    entries,
    rows,
    "Each figure is a multiple of the best on that kind, as a geometric mean over its pairs.",
  );
}
