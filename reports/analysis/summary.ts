/** Every config against the reference: over the whole corpus, and over each kind of pair. */

import { COLUMNS, type Column } from "../../record/metrics.js";
import type { PairRecord } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import { survivors } from "../../statistics/jackknife.js";
import { type Comparison, compare, totalOf, type Verdict, verdictOf } from "./comparison.js";
import type { Entry, View } from "./dataset.js";

export const ALPHA = 0.05;
/** The kind that stands for the whole corpus. */
export const ALL = "all";

export interface SummaryRow {
  entry: Entry;
  kind: string;
  column: Column;
  pairs: number;
  groups: number;
  total: number;
  /** Absent, as is the verdict, where the config is unlike the reference. */
  comparison?: Comparison;
  verdict?: Verdict;
}

/** The pairs of each kind. A kind that a manifest calls "all" is put in quotes, to tell it from the whole. */
export function kindsOf(view: View): Map<string, PairRecord[]> {
  return groupBy(view.common, ({ kind }) => (kind === ALL ? `"${ALL}"` : kind));
}

/** The error rate is shared among all the rows, which are one family of comparisons. */
function family(view: View, column: Column, kinds: Map<string, PairRecord[]>): SummaryRow[] {
  const { reference } = view;
  const rows = [...kinds].flatMap(([kind, pairs]) => {
    const groups = new Set(pairs.map((pair) => view.groupOf(pair))).size;
    return view.contenders.flatMap((entry) => {
      const total = totalOf(column, entry, pairs);
      if (total === undefined) return [];
      const comparison = reference && compare(view, column, entry, reference, pairs);
      return { entry, kind, column, pairs: pairs.length, groups, total, comparison };
    });
  });
  const tested = rows.filter(({ entry, comparison }) => entry !== reference && comparison?.ratio.low !== undefined);
  const standing = survivors(tested, ({ comparison }) => comparison?.p ?? 1, ALPHA);
  return rows.map((row) => {
    if (!row.comparison) return row;
    return { ...row, verdict: row.entry === reference ? "same" : verdictOf(row.comparison, standing.has(row)) };
  });
}

const made = new WeakMap<View, Map<string, SummaryRow[]>>();

function remembered(view: View, key: string, make: () => SummaryRow[]): SummaryRow[] {
  const known = made.get(view) ?? new Map<string, SummaryRow[]>();
  const rows = known.get(key) ?? (view.common.length > 0 ? make() : []);
  made.set(view, known.set(key, rows));
  return rows;
}

/** A row for each config that has the column. */
export function summaryOf(view: View, column: Column): SummaryRow[] {
  return remembered(view, column, () => family(view, column, new Map([[ALL, view.common]])));
}

/** A row for each config and kind. */
export function summaryByKind(view: View, column: Column): SummaryRow[] {
  return remembered(view, `${column} by kind`, () => family(view, column, kindsOf(view)));
}

export function wholeSummary(view: View): SummaryRow[] {
  const columns = COLUMNS.filter((column) => view.has(column));
  return [summaryOf, summaryByKind].flatMap((rowsOf) => columns.flatMap((column) => rowsOf(view, column)));
}
