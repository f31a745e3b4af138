import type { Dataset } from "../analysis/dataset.js";
import { renderSvg } from "../charts/render.js";
import { chartSeriesOf } from "../charts/series.js";
import { printedTables } from "../tables/results.js";
import { detailTable, kindsTable, summaryTable } from "../tables/summary.js";
import type { Table } from "../tables/table.js";
import { withColumns } from "../tables/table.js";
import { caveats, coverage } from "../text/caveats.js";
import { claims } from "../text/findings.js";
import { sentencesOf } from "../text/sentences.js";
import { figuresOf } from "./figures.js";
import { figureFragment, sentencesFragment, tableFragment } from "./fragments.js";
import { pdfOf } from "./pdf.js";

/** The most that fits in a float on one page. */
const [MAX_ROWS, MAX_SENTENCES] = [12, 8];

function briefTable(dataset: Dataset, detail: Table): Table {
  const kept = detail.columns.flatMap(({ essential }, i) => (essential ? i : []));
  return { ...withColumns(detail, kept), title: `Compressed size, against ${dataset.reference?.label}` };
}

function tablesOf(dataset: Dataset): [name: string, table: Table][] {
  if (dataset.pairs.length === 1) {
    const { tables, notes } = printedTables(dataset, { configs: 2 * MAX_ROWS, pairs: 1 });
    return tables.slice(0, 1).map((table) => ["table-pair", { ...table, notes: [...table.notes, ...notes] }]);
  }
  const { entries, notes } = chartSeriesOf(dataset, MAX_ROWS);
  const detail = detailTable(dataset, entries);
  const covered = detail && { ...detail, notes: [...detail.notes, coverage(dataset)] };
  const tables = {
    "table-size": covered && briefTable(dataset, covered),
    "table-detail": covered,
    "table-summary": summaryTable(dataset, entries),
    "table-kinds": kindsTable(dataset, entries),
  };
  return Object.entries(tables).flatMap(([name, table]) =>
    table ? [[name, { ...table, notes: [...table.notes, ...notes] }]] : [],
  );
}

function sentenceFiles(dataset: Dataset): [path: string, content: string][] {
  const { entries, notes } = chartSeriesOf(dataset, MAX_SENTENCES);
  const lists: [name: string, caption: string[], sentences: string[]][] = [
    [
      "sentences",
      [`Each config against ${dataset.reference?.label}. Verdicts allow for the number of comparisons.`, ...notes],
      sentencesOf(dataset, entries),
    ],
    [
      "findings",
      [`Findings on ${dataset.results.corpus.name}.`],
      [...claims(dataset), coverage(dataset), ...caveats(dataset)],
    ],
  ];
  return lists
    .filter(([, , sentences]) => sentences.length > 0)
    .map(([name, caption, sentences]) => [`paper/${name}.tex`, sentencesFragment(name, caption.join(" "), sentences)]);
}

/** The contents of paper/, by path. */
export async function paperFiles(dataset: Dataset): Promise<Map<string, string | Uint8Array>> {
  const files = new Map<string, string | Uint8Array>(sentenceFiles(dataset));
  for (const [name, table] of tablesOf(dataset))
    files.set(`paper/${name}.tex`, tableFragment(name.replace("table-", ""), table));
  for (const { name, spec, caption } of figuresOf(dataset)) {
    files.set(`paper/${name}.pdf`, await pdfOf(await renderSvg(spec), dataset.results.created));
    files.set(`paper/${name}.tex`, figureFragment(name, caption));
  }
  return files;
}
