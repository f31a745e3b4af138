// Measures the article's runs, each from where it stopped, and writes the article, its figures and its appendix.
// The names of runs measure just those. With --redraw, nothing is measured, and the stored results are drawn again.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { writeFileWhole } from "../../dist/files/write.js";
import { observer } from "../../dist/harness/cli/terminal.js";
import { run } from "../../dist/harness/index.js";
import { Evidence } from "./evidence.js";
import { excerpt } from "./figures/excerpt.js";
import { costs, kinds, ranking } from "./figures/field.js";
import { anatomy, compression, sweep } from "./figures/gpl.js";
import { PAGES, pageText } from "./prose.js";
import { inDocs, RUNS, store } from "./runs.js";

const FIGURES = { excerpt, anatomy, sweep, compression, ranking, kinds, costs };
const OUT = "results/article";
const MAX_MEMORY = 1.5 * 2 ** 30;

/** Throws if a contender is missing, before the long runs start. */
async function requireContenders() {
  const { cells } = await run({ pairs: ["gfdl"], sizesOnly: true, algorithms: RUNS.wide.algorithms });
  const missing = cells.filter(({ status }) => status !== "ok");
  if (missing.length > 0) throw new Error(missing.map(({ message }) => message).join("\n"));
}

async function measure(name) {
  if (!Object.hasOwn(RUNS, name))
    throw new Error(`unknown run "${name}". Choose from: ${Object.keys(RUNS).join(", ")}`);
  await run({ maxMemory: MAX_MEMORY, ...RUNS[name], out: `${OUT}/${name}`, resume: true, observer });
  store(name, readFileSync(`${OUT}/${name}/results.json`));
}

/** Returns the claims that the results do not bear. */
async function writeArticle() {
  const evidence = new Evidence();
  for (const [name, draw] of Object.entries(FIGURES))
    writeFileWhole(inDocs(`article/${name}.png`), await draw(evidence));
  return Object.keys(PAGES).flatMap((page) => {
    const { text, unsupported } = pageText(page, evidence);
    writeFileWhole(inDocs(page), text);
    return unsupported;
  });
}

try {
  const { values, positionals } = parseArgs({ options: { redraw: { type: "boolean" } }, allowPositionals: true });
  if (!values.redraw) {
    await requireContenders();
    for (const name of positionals.length > 0 ? positionals : Object.keys(RUNS)) await measure(name);
  }
  const unsupported = await writeArticle();
  console.log("Wrote docs/article.md, its figures and its appendix.");
  if (unsupported.length > 0) {
    console.error(`These results do not bear out the template's words at:\n${unsupported.join("\n")}`);
    process.exitCode = 1;
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
