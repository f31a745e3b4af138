/** report.html: one file that holds its data, its script and Vega, and asks no host for anything. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { escapeMarkup, scriptJson } from "../../files/escape.js";
import type { Dataset } from "../analysis/dataset.js";
import { mainColumnsOf, titleOf } from "../text/amounts.js";
import { contentOf, pageTitle } from "./content.js";
import { attribute, element } from "./markup.js";
import { FIRST_VIEW, hideableIn } from "./view.js";

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:";

const inScript = (code: string): string => code.replace(/<(?=\/script|!--)/gi, "\\x3c");

function library(name: string): string {
  const folder = dirname(createRequire(import.meta.url).resolve(name));
  const licence = readFileSync(join(folder, "..", "LICENSE"), "utf8");
  const code = readFileSync(join(folder, `${name}.min.js`), "utf8").replace(/\/\/# sourceMappingURL=.*/, "");
  return `/* ${name}\n${licence}*/\n${inScript(code)}`;
}

const asset = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");

/** A drop-down list of check boxes. It is left out if there is nothing to choose. */
function toggles(id: string, title: string, names: string[]): string {
  const boxes = names.map(
    (name) => `<label><input type="checkbox" checked autocomplete="off"> ${escapeMarkup(name)}</label>`,
  );
  return names.length > 1
    ? `<details id="${id}"><summary>${title}</summary><div>${boxes.join("")}</div></details>`
    : "";
}

function controls(dataset: Dataset): string {
  const options = mainColumnsOf(dataset).map(
    (column) => `<option${attribute("value", column)}>${escapeMarkup(titleOf(dataset, column))}</option>`,
  );
  const { algorithms, kinds } = hideableIn(dataset.results);
  return `<form id="controls" class="tools">
${options.length > 1 ? `<label>Rank by <select id="metric" autocomplete="off">${options.join("")}</select></label>` : ""}
${toggles("algorithms", "Algorithms", algorithms)}
${toggles("kinds", "Kinds", kinds)}
</form>`;
}

export function htmlReport(dataset: Dataset): string {
  const title = pageTitle(dataset);
  const { top, rest } = contentOf(dataset, FIRST_VIEW);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
${element("title", title)}
<style>${asset("../../../reports/page/page.css")}</style>
</head>
<body>
${element("h1", title)}
<noscript><p class="warning">The charts need JavaScript. The charts folder has them as pictures.</p></noscript>
<div id="top">${top}</div>
${controls(dataset)}
<main id="rest">${rest}</main>
<div id="tooltip" role="tooltip" hidden></div>
<script type="application/json" id="results">${scriptJson({ ...dataset.results, reference: dataset.reference?.config })}</script>
<script>${library("vega")}</script>
<script>${library("vega-lite")}</script>
<script>${inScript(asset("./client-bundle.js"))}</script>
</body>
</html>
`;
}
