/** What the reader of the page has chosen to see. */

import type { Results } from "../../record/results.js";
import { Dataset } from "../analysis/dataset.js";
import { competitorsOf } from "../analysis/standings.js";
import type { MainColumn } from "../text/amounts.js";

export interface View {
  /** The metric by which configs are ranked and compared pair by pair. */
  column: MainColumn;
  hiddenAlgorithms: string[];
  hiddenKinds: string[];
  /** The pixels that a chart may take. */
  width: number;
}

export const FIRST_VIEW: View = { column: "sent_bytes", hiddenAlgorithms: [], hiddenKinds: [], width: 1080 };

/** The results as if what is hidden had never been measured. */
export function datasetIn(results: Results, { hiddenAlgorithms, hiddenKinds }: View): Dataset {
  const pairs = results.pairs.filter(({ kind }) => !hiddenKinds.includes(kind));
  const names = new Set(pairs.map(({ name }) => name));
  const cells = results.cells.filter(({ pair, algorithm }) => names.has(pair) && !hiddenAlgorithms.includes(algorithm));
  const reference = cells.some(({ config }) => config === results.reference) ? results.reference : undefined;
  return new Dataset({ ...results, pairs, cells, reference });
}

/** The competing configs on the largest of the common pairs, for charts that would otherwise have a panel for every pair. */
export function largestPairOf(dataset: Dataset): Dataset | undefined {
  const [pair] = dataset.common.toSorted((a, b) => b.new.bytes - a.new.bytes);
  const competing = new Set(competitorsOf(dataset).map(({ config }) => config));
  const cells = dataset.results.cells.filter((cell) => cell.pair === pair?.name && competing.has(cell.config));
  return pair && new Dataset({ ...dataset.results, pairs: [pair], cells });
}

/** What the reader can hide, in the order of the page's check boxes. */
export function hideableIn({ cells, pairs }: Results): { algorithms: string[]; kinds: string[] } {
  return {
    algorithms: [...new Set(cells.map(({ algorithm }) => algorithm))],
    kinds: [...new Set(pairs.map(({ kind }) => kind))],
  };
}
