// Measures the comparison article's runs, and puts their tables and figures into docs/.
// With --redraw, the main run is not measured again, but read from docs/article/results.json.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { observer } from "../dist/harness/cli/terminal.js";
import { report, run } from "../dist/harness/index.js";
import { findings } from "../dist/reports/analysis/findings.js";
import { View } from "../dist/reports/analysis/view.js";
import { markdownTable } from "../dist/reports/tables/markdown.js";
import { summaryTable } from "../dist/reports/tables/summary.js";
import { textTable } from "../dist/reports/tables/table.js";
import { change, whole } from "../dist/reports/units.js";

const OUT = "results/article";
/** hsize, hstep, and the size in Michael Zucchi's post "versioning, deltas and diffs" of 22 March 2015. */
const PUBLISHED = [
  [6, 1, 18064],
  [6, 2, 19053],
  [6, 4, 20421],
  [8, 1, 19128],
  [8, 8, 23159],
  [16, 16, 28877],
];

async function dezTable() {
  const algorithms = PUBLISHED.map(([hsize, hstep]) => `dez:hsize=${hsize}:hstep=${hstep}:skip=1,0`);
  const { cells } = await run({ pairs: ["gpl"], sizesOnly: true, algorithms });
  const rows = PUBLISHED.map(([hsize, hstep, published], i) => {
    const [skipping, plain] = [cells[2 * i].patchBytes, cells[2 * i + 1].patchBytes];
    return [`${hsize}, ${hstep}`, whole(published), whole(skipping), change(published, skipping), whole(plain)];
  });
  return textTable("", ["hsize, hstep", "Published", "skip=1", "Difference", "skip=0"], rows, [1, 2, 3, 4]);
}

if (process.argv.includes("--redraw")) {
  mkdirSync(OUT, { recursive: true });
  copyFileSync("docs/article/results.json", `${OUT}/results.json`);
} else {
  await run({ config: "docs/article/config.json", out: OUT, observer });
}
const view = new View(await report(OUT));
for (const file of ["results.json", "charts/summary.png", "charts/size.png", "charts/anatomy.png"]) {
  copyFileSync(`${OUT}/${file}`, `docs/article/${file.replace("charts/", "")}`);
}

const [{ cpu, cores, os, node }] = view.results.machines;
const programs = view.results.contenders
  .filter(({ commands }) => commands)
  .map(({ name, version }) => `${name} (${version})`);
const blocks = {
  findings: `${findings(view)
    .map((sentence) => `- ${sentence}`)
    .join("\n")}\n`,
  summary: markdownTable(summaryTable(view, view.entries)),
  dez: markdownTable(await dezTable()),
  machine: `${cpu}, ${cores} cores, ${os}, Node ${node}. The programs: ${programs.join("; ")}.\n`,
};
const text = readFileSync("docs/article.md", "utf8");
writeFileSync(
  "docs/article.md",
  text.replace(/(<!-- (?!end)(\w+) -->\n)[\s\S]*?(?=<!-- end -->)/g, (_, start, name) => `${start}${blocks[name]}`),
);
