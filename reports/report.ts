/** A report is a pure function of the results: the same results always give the same bytes. */
import type { Chart } from "./charts/chart.js";
import { historyCharts } from "./charts/history.js";
import { chartsOf } from "./charts/index.js";
import { renderChart } from "./charts/render.js";
import type { HistoryEntry } from "./history.js";
import { markdownReport } from "./markdown.js";
import { htmlReport } from "./page/html.js";
import type { Results } from "./results.js";
import { latexDocument } from "./tables/latex.js";
import { printedTables } from "./tables/results.js";
import { type ReportOptions, View } from "./view.js";

/** File contents by relative path. No path is ever made from a user's text. */
export type Files = Map<string, string | Uint8Array>;

const PRINTED = { configs: 40, pairs: 36 };

async function chartFiles(charts: Chart[], prefix: string): Promise<Files> {
  const files: Files = new Map();
  for (const { name, spec } of charts) {
    const { svg, png } = await renderChart(spec);
    files
      .set(`${prefix}${name}.vl.json`, `${JSON.stringify(spec)}\n`)
      .set(`${prefix}${name}.svg`, svg)
      .set(`${prefix}${name}.png`, png);
  }
  return files;
}

export async function drawReport(results: Results, options?: ReportOptions): Promise<Files> {
  const view = new View(results, options);
  const charts = chartsOf(view);
  const printed = printedTables(view, PRINTED);
  return (await chartFiles(charts, "charts/"))
    .set("report.md", markdownReport(view, charts, printed))
    .set("report.tex", latexDocument(printed.tables, printed.notes))
    .set("report.html", htmlReport(view, charts));
}

export function drawHistory(entries: HistoryEntry[]): Promise<Files> {
  return chartFiles(historyCharts(entries), "");
}
