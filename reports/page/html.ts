/** report.html: one file that holds its data, its script and Vega, and asks no host for anything. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { escapeMarkup, scriptJson } from "../../files/escape.js";
import type { Dataset } from "../analysis/dataset.js";
import type { Chart } from "../charts/chart.js";
import { datasetCsv } from "../tables/csv.js";
import { methodTables } from "../tables/method.js";
import { fullTable } from "../tables/results.js";
import { summaryTables } from "../tables/summary.js";
import type { Table, TableCell } from "../tables/table.js";
import { updatesTables } from "../tables/updates.js";
import { findings } from "../text/findings.js";
import { methodText, repeatCommand } from "../text/method.js";

const SUMMARY_ROWS = 40;
/** Rows past this start hidden, so that a page of 10,000 cells opens quickly. */
const FIRST_ROWS = 200;
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:";

function library(name: string): string {
  const folder = dirname(createRequire(import.meta.url).resolve(name));
  const licence = readFileSync(join(folder, "..", "LICENSE"), "utf8");
  const code = readFileSync(join(folder, `${name}.min.js`), "utf8").replace(/\/\/# sourceMappingURL=.*/, "");
  return `/* ${name}\n${licence}*/\n${code.replace(/<(?=\/script|!--)/gi, "\\x3c")}`;
}

const asset = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");
const attribute = (name: string, value: string | number | undefined): string =>
  value === undefined ? "" : ` ${name}="${escapeMarkup(String(value))}"`;

function htmlTable({ title, columns, rows, notes }: Table, id?: string): string {
  const numeric = (i: number): string => (columns[i].numeric ? ' class="n"' : "");
  const cell = ({ text, value, best }: TableCell, i: number): string =>
    `<td${numeric(i)}${attribute("data-value", value)}>${best ? `<b>${escapeMarkup(text)}</b>` : escapeMarkup(text)}</td>`;
  const head = columns.map(
    (column, i) =>
      `<th scope="col"${numeric(i)}>${id ? `<button>${escapeMarkup(column.title)}</button>` : escapeMarkup(column.title)}</th>`,
  );
  const body = rows.map(
    (row, i) =>
      `<tr${attribute("data-pair", row.pair)}${attribute("data-algorithm", row.algorithm)}${id && i >= FIRST_ROWS ? " hidden" : ""}>${row.cells.map(cell).join("")}</tr>\n`,
  );
  return `<h3>${escapeMarkup(title)}</h3>
<div class="scroll"><table${attribute("id", id)}><thead><tr>${head.join("")}</tr></thead><tbody>
${body.join("")}</tbody></table></div>${notes.length > 0 ? `<p class="note">${escapeMarkup(notes.join(" "))}</p>` : ""}`;
}

function select(id: string, title: string, names: string[]): string {
  const options = [...new Set(names)].map(
    (name) => `<option${attribute("value", name)}>${escapeMarkup(name)}</option>`,
  );
  return `<label>${title} <select id="${id}"><option value="">All</option>${options.join("")}</select></label>`;
}

function figure({ name, title }: Chart): string {
  const buttons = ["svg", "png", "vl.json"].map(
    (kind) => `<button data-save="${kind}">${kind === "vl.json" ? "Spec" : kind.toUpperCase()}</button>`,
  );
  return `<figure id="chart-${name}"><div class="chart" role="img"${attribute("aria-label", title)}></div><figcaption class="tools">Download ${buttons.join(" ")}</figcaption></figure>`;
}

export function htmlReport(dataset: Dataset, charts: Chart[]): string {
  const { results } = dataset;
  const title = escapeMarkup(`Delta algorithms on ${results.corpus.name}`);
  const summaries = [...summaryTables(dataset, dataset.featured(SUMMARY_ROWS)), ...updatesTables(dataset)];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${asset("../../../reports/page/page.css")}</style>
</head>
<body>
<h1>${title}</h1>
<h2>Findings</h2>
<ul id="findings">${findings(dataset)
    .map((sentence) => `<li>${escapeMarkup(sentence)}</li>`)
    .join("\n")}</ul>
<nav class="tools">
${select(
  "pair",
  "Pair",
  dataset.pairs.map(({ name }) => name),
)}
${select(
  "algorithm",
  "Algorithm",
  dataset.entries.map(({ algorithm }) => algorithm),
)}
<button id="csv">Download CSV</button>
</nav>
${charts.length > 0 ? "<h2>Charts</h2><noscript>The charts need JavaScript. The charts folder has them as pictures.</noscript>" : ""}
${charts.map(figure).join("\n")}
<h2>Tables</h2>
${summaries.map((table, i) => htmlTable(table, i === 0 ? "summary" : `summary-${i + 1}`)).join("\n")}
${htmlTable(fullTable(dataset), "cells")}
<p><span id="count"></span> <button id="more" class="tools" hidden>Show all</button></p>
<h2>Method</h2>
${methodText(results)
  .map((paragraph) => `<p>${escapeMarkup(paragraph)}</p>`)
  .join("\n")}
<p>To repeat the run:</p>
<pre>${escapeMarkup(repeatCommand(results))}</pre>
<div class="method">${methodTables(results)
    .map((table) => htmlTable(table))
    .join("\n")}</div>
<div id="tooltip" role="tooltip" hidden></div>
<script type="application/json" id="data">${scriptJson({ charts, csv: datasetCsv(dataset), firstRows: FIRST_ROWS })}</script>
<script>${library("vega")}</script>
<script>${library("vega-lite")}</script>
<script type="module">${asset("./client.js")}</script>
</body>
</html>
`;
}
