import type { View } from "../analysis/dataset.js";
import { castOf } from "../charts/chart.js";
import { renderSvg } from "../charts/render.js";
import { printedTables } from "../tables/results.js";
import { detailTable, kindsTable, summaryTable } from "../tables/summary.js";
import type { Table } from "../tables/table.js";
import { caveats, coverage } from "../text/caveats.js";
import { claims } from "../text/findings.js";
import { sentencesOf } from "../text/sentences.js";
import { figuresOf } from "./figures.js";
import { figureFragment, sentencesFragment, tableFragment, withColumns } from "./fragments.js";
import { pdfOf } from "./pdf.js";

/** What a float holds before it outgrows a page. */
const [MAX_ROWS, MAX_SENTENCES] = [12, 8];
/** Those of the detailed table that fit one column of a page. */
const BRIEF_COLUMNS = ["Config", "Typical ratio", "Total ratio", "Won/tied/lost"];

function briefTable(view: View, detail: Table): Table {
  const kept = detail.columns.flatMap(({ title }, i) => (BRIEF_COLUMNS.includes(title) ? i : []));
  return { ...withColumns(detail, kept), title: `Compressed size, against ${view.reference?.label}` };
}

function tablesOf(view: View): [name: string, table: Table][] {
  if (view.pairs.length === 1) {
    const { tables, notes } = printedTables(view, { configs: 2 * MAX_ROWS, pairs: 1 });
    return tables.slice(0, 1).map((table) => ["table-pair", { ...table, notes: [...table.notes, ...notes] }]);
  }
  const { entries, notes } = castOf(view, MAX_ROWS);
  const detail = detailTable(view, entries);
  const covered = detail && { ...detail, notes: [...detail.notes, coverage(view)] };
  const tables = {
    "table-size": covered && briefTable(view, covered),
    "table-detail": covered,
    "table-summary": summaryTable(view, entries),
    "table-kinds": kindsTable(view, entries),
  };
  return Object.entries(tables).flatMap(([name, table]) =>
    table ? [[name, { ...table, notes: [...table.notes, ...notes] }]] : [],
  );
}

function sentenceFiles(view: View): [path: string, content: string][] {
  const { entries, notes } = castOf(view, MAX_SENTENCES);
  const lists: [name: string, caption: string[], sentences: string[]][] = [
    [
      "sentences",
      [`Each config against ${view.reference?.label}. Verdicts allow for the number of comparisons.`, ...notes],
      sentencesOf(view, entries),
    ],
    ["findings", [`Findings on ${view.results.corpus.name}.`], [...claims(view), coverage(view), ...caveats(view)]],
  ];
  return lists
    .filter(([, , sentences]) => sentences.length > 0)
    .map(([name, caption, sentences]) => [`paper/${name}.tex`, sentencesFragment(name, caption.join(" "), sentences)]);
}

/** The contents of paper/, by path. */
export async function paperFiles(view: View): Promise<Map<string, string | Uint8Array>> {
  const files = new Map<string, string | Uint8Array>(sentenceFiles(view));
  for (const [name, table] of tablesOf(view))
    files.set(`paper/${name}.tex`, tableFragment(name.replace("table-", ""), table));
  for (const { name, spec, caption } of figuresOf(view)) {
    files.set(`paper/${name}.pdf`, await pdfOf(await renderSvg(spec), view.results.created));
    files.set(`paper/${name}.tex`, figureFragment(name, caption));
  }
  return files;
}
