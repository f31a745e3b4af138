// Measures the article's runs, each from where it stopped, and writes docs/article.md from docs/article/template.md.
// The names of runs measure just those. With --redraw, nothing is measured, and the stored results are drawn again.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { writeFileWhole } from "../../dist/files/write.js";
import { observer } from "../../dist/harness/cli/terminal.js";
import { report, run } from "../../dist/harness/index.js";
import { articleText } from "./prose.js";
import { inDocs, RUNS, readStored, store } from "./runs.js";

const OUT = "results/article";
const MAX_MEMORY = 3 * 2 ** 30;

/** Throws if a contender is missing, before the long runs start. */
async function requireContenders() {
  const { cells } = await run({ pairs: ["gfdl"], sizesOnly: true, algorithms: RUNS.sizes.algorithms });
  const missing = cells.filter(({ status }) => status !== "ok");
  if (missing.length > 0) throw new Error(missing.map(({ message }) => message).join("\n"));
}

async function measure(name) {
  if (!Object.hasOwn(RUNS, name))
    throw new Error(`unknown run "${name}". Choose from: ${Object.keys(RUNS).join(", ")}`);
  await run({ ...RUNS[name], maxMemory: MAX_MEMORY, out: `${OUT}/${name}`, resume: true, observer });
  store(name, readFileSync(`${OUT}/${name}/results.json`));
}

/** Draws stored results in a separate folder, so that `run` never mistakes them for a run to resume. */
async function draw(name, json) {
  const folder = `${OUT}/stored/${name}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/results.json`, json);
  await report(folder);
  return folder;
}

/** Draws the article's figure. It leaves out programs, because their times cannot be compared with the reference's. */
async function drawFigure() {
  const results = JSON.parse(readStored("costs"));
  const cells = results.cells.filter(({ timing }) => timing === "call");
  const configs = results.configs.filter((config) => cells.some((cell) => cell.config === config));
  const folder = await draw("calls", JSON.stringify({ ...results, configs, cells }));
  copyFileSync(`${folder}/charts/summary.png`, inDocs("article/summary.png"));
}

try {
  const { values, positionals } = parseArgs({ options: { redraw: { type: "boolean" } }, allowPositionals: true });
  if (!values.redraw) {
    await requireContenders();
    for (const name of positionals.length > 0 ? positionals : Object.keys(RUNS)) await measure(name);
  }
  for (const name of Object.keys(RUNS)) await draw(name, readStored(name));
  await drawFigure();
  const { text, unsupported } = articleText();
  writeFileWhole(inDocs("article.md"), text);
  console.log(`Wrote docs/article.md. The full reports are in ${OUT}/stored.`);
  if (unsupported.length > 0) {
    console.error(`These results do not bear out the template's words at:\n${unsupported.join("\n")}`);
    process.exitCode = 1;
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
