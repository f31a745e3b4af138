import { whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { MAX_CONFIGS } from "./chart.js";

/**
 * The configs that a panel draws, and the name of each. The page and a paper share panels, but a paper shortens the
 * names.
 */
export interface ChartSeries {
  entries: ConfigResults[];
  nameOf(entry: ConfigResults): string;
  /** Notes that say which configs were left out. */
  notes: string[];
}

/** At most `limit` contenders, the reference always among them. */
export function chartSeriesOf(dataset: Dataset, limit = MAX_CONFIGS): ChartSeries {
  const { contenders, reference } = dataset;
  const featured = dataset.featured(limit);
  const chosen = !reference || featured.includes(reference) ? featured : [reference, ...dataset.featured(limit - 1)];
  const entries = contenders.length <= limit ? contenders : contenders.filter((entry) => chosen.includes(entry));
  const note = `Shown are ${entries.length} of ${whole(contenders.length)} configs: the reference, and the smallest of each algorithm in turn.`;
  return { entries, nameOf: ({ label }) => label, notes: entries.length < contenders.length ? [note] : [] };
}
