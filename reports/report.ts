/** A report is a pure function of the results: the same results always give the same bytes. */

import type { HistoryEntry } from "../record/history.js";
import type { Results } from "../record/results.js";
import { Dataset, type ReportOptions } from "./analysis/dataset.js";
import type { Chart } from "./charts/chart.js";
import { historyCharts } from "./charts/history.js";
import { chartsOf } from "./charts/index.js";
import { renderPng, renderSvg } from "./charts/render.js";
import { htmlReport } from "./page/html.js";
import { markdownReport } from "./page/markdown.js";
import { latexDocument } from "./tables/latex.js";
import { printedTables } from "./tables/results.js";

/** File contents by relative path. No path is ever made from a user's text. */
export type Files = Map<string, string | Uint8Array>;

const PRINTED = { configs: 40, pairs: 36 };

/**
 * Renders each chart's SVG while the previous chart's PNG is being painted. Only one PNG is painted at a time, because
 * that takes a lot of memory.
 */
async function chartFiles(charts: Chart[], prefix: string): Promise<Files> {
  const files: Files = new Map();
  let painting: Promise<unknown> = Promise.resolve();
  for (const { name, spec } of charts) {
    const [svg] = await Promise.all([renderSvg(spec), painting]);
    files.set(`${prefix}${name}.vl.json`, `${JSON.stringify(spec)}\n`).set(`${prefix}${name}.svg`, svg);
    painting = renderPng(svg).then((png) => files.set(`${prefix}${name}.png`, png));
  }
  await painting;
  return files;
}

export async function drawReport(results: Results, options?: ReportOptions): Promise<Files> {
  const dataset = new Dataset(results, options);
  const charts = chartsOf(dataset);
  const printed = printedTables(dataset, PRINTED);
  // PDFKit is loaded only for a paper.
  const paper = options?.paper ? await (await import("./paper/index.js")).paperFiles(dataset) : [];
  return new Map([...(await chartFiles(charts, "charts/")), ...paper])
    .set("report.md", markdownReport(dataset, charts, printed))
    .set("report.tex", latexDocument(printed.tables, printed.notes))
    .set("report.html", htmlReport(dataset));
}

export function drawHistory(entries: HistoryEntry[]): Promise<Files> {
  return chartFiles(historyCharts(entries), "");
}
