/** Every config against the reference: over the whole corpus, and over each kind of pair. */

import { COLUMNS, type Column } from "../../record/metrics.js";
import type { PairRecord } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import { holmSignificant } from "../../statistics/holm.js";
import type { Estimate } from "../../statistics/intervals.js";
import { type Comparison, type ComparisonVerdict, compare, totalOf, verdictOf } from "./comparison.js";
import type { ConfigResults, Dataset } from "./dataset.js";

export const ALPHA = 0.05;
/** The kind that stands for the whole corpus. */
export const ALL = "all";

export interface SummaryRow {
  entry: ConfigResults;
  kind: string;
  column: Column;
  pairs: number;
  groups: number;
  total: number;
  /** This and the verdict are absent if the config is not comparable with the reference. */
  comparison?: Comparison;
  verdict?: ComparisonVerdict;
}

/** The pairs of each kind. A kind that a manifest calls "all" is put in quotes, to tell it from the whole. */
export function kindsOf(dataset: Dataset): Map<string, PairRecord[]> {
  return groupBy(dataset.common, ({ kind }) => (kind === ALL ? `"${ALL}"` : kind));
}

/** Builds the rows for some kinds, and judges them as one family of comparisons with Holm's correction. */
function judgedRows(dataset: Dataset, column: Column, kinds: Map<string, PairRecord[]>): SummaryRow[] {
  const { reference } = dataset;
  const rows = [...kinds].flatMap(([kind, pairs]) => {
    const groups = new Set(pairs.map((pair) => dataset.groupOf(pair))).size;
    return dataset.contenders.flatMap((entry) => {
      const total = totalOf(column, entry, pairs);
      if (total === undefined) return [];
      const comparison = reference && compare(dataset, column, entry, reference, pairs);
      return { entry, kind, column, pairs: pairs.length, groups, total, comparison };
    });
  });
  const tested = rows.filter(({ entry, comparison }) => entry !== reference && comparison?.ratio.low !== undefined);
  const significant = holmSignificant(tested, ({ comparison }) => comparison?.p ?? 1, ALPHA);
  return rows.map((row) => {
    if (!row.comparison) return row;
    return { ...row, verdict: row.entry === reference ? "same" : verdictOf(row.comparison, significant.has(row)) };
  });
}

const cache = new WeakMap<Dataset, Map<string, SummaryRow[]>>();

function cached(dataset: Dataset, key: string, make: () => SummaryRow[]): SummaryRow[] {
  const known = cache.get(dataset) ?? new Map<string, SummaryRow[]>();
  const rows = known.get(key) ?? (dataset.common.length > 0 ? make() : []);
  cache.set(dataset, known.set(key, rows));
  return rows;
}

/** A row for each config that has the column. */
export function summaryOf(dataset: Dataset, column: Column): SummaryRow[] {
  return cached(dataset, column, () => judgedRows(dataset, column, new Map([[ALL, dataset.common]])));
}

/** A row for each config and kind. */
export function summaryByKind(dataset: Dataset, column: Column): SummaryRow[] {
  return cached(dataset, `${column} by kind`, () => judgedRows(dataset, column, kindsOf(dataset)));
}

export function wholeSummary(dataset: Dataset): SummaryRow[] {
  const columns = COLUMNS.filter((column) => dataset.has(column));
  return [summaryOf, summaryByKind].flatMap((rowsOf) => columns.flatMap((column) => rowsOf(dataset, column)));
}

/** A ratio across pairs as reports show it. It keeps its interval only if the corpus has enough groups for a general claim. */
export function shownRatio(dataset: Dataset, { ratio }: Comparison): Estimate {
  return dataset.generalises ? ratio : { value: ratio.value };
}
