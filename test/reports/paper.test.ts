import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { assertPaperWritable, removeStalePaper } from "../../dist/harness/store/paper-folder.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { renderSvg } from "../../dist/reports/charts/render.js";
import { isPaperFile, PAPER_MARK } from "../../dist/reports/file-names.js";
import { paperFiles } from "../../dist/reports/paper/index.js";
import { ratioFigures } from "../../dist/reports/paper/ratio-figures.js";
import { tableFiles } from "../../dist/reports/paper/tables.js";
import { tradeoffFigures } from "../../dist/reports/paper/tradeoff-figures.js";
import { need, sandbox } from "../sandbox.js";
import { fakeResults, HOSTILE } from "./fake-results.js";

test("every fragment has a caption and a label, and compiles from another folder with users' text in it", async (context) => {
  const configs = [HOSTILE[0], HOSTILE[3], HOSTILE[4], `${HOSTILE[6]}"þ`].map((name) => [name]);
  const results = fakeResults(HOSTILE.slice(0, 4), configs, () => ({ encode: undefined, decode: undefined }));
  results.pairs[0].kind = HOSTILE[6];
  results.corpus.subset = { of: 9, patterns: [HOSTILE[6]] };
  Object.assign(results.contenders[1], { version: HOSTILE[3], commands: [`tool --a-b=${HOSTILE[6]} -%`] });
  const files = await paperFiles(new Dataset(results));
  const fragments = [...files.keys()].filter((name) => name.endsWith(".tex"));
  expect([fragments.length, files.size]).toEqual([10, 14]);
  for (const [name, data] of files)
    expect(isPaperFile(name) && Buffer.from(data).includes(PAPER_MARK), name).toBe(true);
  for (const name of fragments) expect(files.get(name)).toMatch(/\\caption\{.*\}\n\\label\{/);
  expect(files.get("paper/summary.pdf").toString("latin1")).toMatch(/MediaBox \[0 0 237\.6 /);

  need(context, "pdflatex");
  const box = sandbox();
  for (const [name, data] of files) box.write(`my_results/${name}`, data);
  const inputs = fragments.map((name) => `\\input{my_results/${name}}`).join("\n");
  const page = box.write(
    "page.tex",
    `\\documentclass[twocolumn]{article}\\usepackage{graphicx,booktabs}\\begin{document}${inputs}\\end{document}`,
  );
  const log = execFileSync("pdflatex", ["-halt-on-error", "-interaction=nonstopmode", "-draftmode", "page"], {
    cwd: dirname(page),
    encoding: "utf8",
  });
  expect(log).not.toMatch(/Float too large|multiply defined/);
});

const pairNames = (count) => Array.from({ length: count }, (_, i) => `p${i}`);
const figuresOf = (dataset) => [...ratioFigures(dataset), ...tradeoffFigures(dataset)];

/** Every figure's caption and every table's text, by name, with LaTeX's aids to line breaking taken out. */
function textsOf(results) {
  const dataset = new Dataset(results);
  const plain = (latex) => latex.replace(/\\allowbreak\{\}|\\mbox|[{}]/g, "");
  return Object.fromEntries([
    ...figuresOf(dataset).map(({ name, caption }) => [name, caption]),
    ...tableFiles(dataset).map(([name, latex]) => [name, plain(latex)]),
  ]);
}

test("intervals and verdicts appear from 8 groups on, and below that every caption limits the claim", () => {
  const [few, enough] = [7, 8].map((count) => {
    const results = fakeResults(pairNames(count), [["a"], ["b"]]);
    for (const pair of results.pairs.slice(0, 3)) pair.kind = "code";
    return results;
  });
  const hasInterval = (results) =>
    ratioFigures(new Dataset(results))
      .filter(({ spec }) => spec.data.values.some(({ low }) => low !== undefined))
      .map(({ name }) => name);
  expect(hasInterval(few)).toEqual([]);
  for (const [name, text] of Object.entries(textsOf(few))) {
    expect(text, name).not.toMatch(/interval|verdict|chance|\(\d[\d.]* to \d/i);
    expect(text, name).toContain("The results describe only these pairs");
  }
  const texts = textsOf(enough);
  expect(hasInterval(enough)).toEqual(expect.arrayContaining(["summary", "kinds"]));
  for (const name of [...hasInterval(enough), "table-size"]) expect(texts[name], name).toMatch(/95\\?% interval/);
  expect(texts.sentences).toMatch(/are 1\.10 times the size .* \(95\\% interval 1\.\d+ to 1\.\d+\)/);
  expect(Object.values(texts).join()).not.toContain("describe only");
});

test("every caption names the subset, the compressor, whose code ran and how, and what was left out", () => {
  const results = fakeResults(pairNames(4), [["dez"], ["mix"], ["tool"], ["absent"]], ({ algorithm }, p) => {
    if (algorithm === "absent") return { status: "unavailable" };
    if (algorithm === "mix" && p === 3) return { status: "timeout" };
    const commands = [`tool -9 -B ${512 << p} {old} {new} {patch}`, "tool -d {old} {patch} {out}"];
    return algorithm === "tool" ? { timing: "process", commands } : {};
  });
  results.corpus = { name: "wide", version: "2", subset: { of: 124, patterns: ["p*"], sample: 4, seed: 7 } };
  for (const builtIn of results.contenders.slice(0, 2)) builtIn.version = results.deltabench;
  Object.assign(results.contenders[2], { version: "*** Tool (64-bit) v1.5.4, by its author ***", commands: ["tool"] });
  const texts = textsOf(results);
  for (const [name, text] of Object.entries(texts)) {
    expect(text, name).toContain(
      "4 of the 124 pairs of the corpus wide (version 2), sampled with seed 7 from those that match p*.",
    );
    expect(text, name).toMatch(/compressed with Brotli if|The compressor, Brotli, is not included/);
    expect(text, name).toContain("dez is the implementation in deltabench 0.1.0, not the original authors' program.");
    expect(text, name).toContain("mix is an algorithm of deltabench 0.1.0 itself.");
    expect(text, name).toContain("absent is left out because it could not be run.");
    expect(text.includes("The pair p3 is left out because mix ran out of time."), name).toBe(!/^profile/.test(name));
    expect(text, name).toContain(
      /time|tradeoff/.test(name)
        ? "tool is left out because a program's time includes its start-up"
        : "tool is an outside program (version 1.5.4), run as tool -9 -B 512..4096 OLD NEW PATCH",
    );
  }
  expect(texts["decode-memory"]).toContain("tool -d OLD PATCH OUT");

  delete results.corpus.subset;
  results.contenders[0].version = undefined;
  const { summary } = textsOf(results);
  expect(summary).toContain("The data is 4 pairs of the corpus wide (version 2).");
  // A user's module may have a built-in's name.
  expect(summary).not.toContain("original authors");
});

test("a run on one pair names it, and its table leaves a failed config to the caption", () => {
  const failure = { status: "unavailable", message: "install it" };
  const texts = textsOf(fakeResults(["only"], [["a"], ["b"], ["c"]], (_, __, c) => (c === 2 ? failure : {})));
  expect(texts.summary).toContain("The data is the pair only of");
  expect(texts.summary).not.toMatch(/mean|totals/);
  expect(texts["table-pair"]).toContain("c is left out because it could not be run.");
  expect(texts["table-pair"].match(/^\w &/gm)).toEqual(["a &", "b &"]);
  expect(texts["table-pair"]).not.toContain(failure.message);
});

test("a long label loses the parameters that do not vary, and the caption gives it in full", () => {
  const configs = ["none", "lzma"].map((secondary) => ["xdelta3", { level: 9, secondary }]);
  const [{ spec, caption }] = ratioFigures(new Dataset(fakeResults(pairNames(2), configs)));
  expect(spec.data.values.map(({ label }) => label)).toEqual(["xdelta3:secondary=none", "xdelta3:secondary=lzma"]);
  expect(caption).toContain("xdelta3:secondary=lzma stands for xdelta3:level=9:secondary=lzma.");
});

test("a config has one marker and one colour in all figures, whichever configs they leave out", () => {
  const configs = [..."abcdefgh"].map((name) => [name]);
  // The last configs are the smallest, so a figure with room for six leaves out some from the middle.
  const results = fakeResults(pairNames(3), configs, (_, p, c) => ({
    compressedBytes: (900 - 50 * c) * 2 ** p,
    timing: c % 3 === 1 ? "process" : "call",
  }));
  results.pairs[0].kind = "code";
  const figures = figuresOf(new Dataset(results));
  const styles = new Set();
  for (const { spec } of figures) {
    const { shape, color } = spec.layer.find(({ encoding }) => encoding.shape).encoding;
    const styleOf = ({ field, scale }, row) => (scale ? scale.range[scale.domain.indexOf(row[field])] : row[field]);
    for (const row of spec.data.values) styles.add(`${row.label} ${styleOf(shape, row)} ${styleOf(color, row)}`);
  }
  expect(styles.size).toBe(configs.length);
  expect(new Set([...styles].map((style) => style.split(" ")[1])).size).toBe(configs.length);
  expect(figures.find(({ name }) => name === "kinds").caption).toContain("b and c are left out for lack of room");
});

test("a sweep gets a trade-off, and heat maps with their values, that fit a column", async () => {
  const grid = [4, 8, 16].flatMap((hsize) => [1, 4, 16].map((hstep) => ["dez", { hsize, hstep }]));
  const figures = tradeoffFigures(new Dataset(fakeResults(pairNames(2), grid)));
  expect(figures.map(({ name }) => name)).toEqual(["tradeoff", "sweep-1", "sweep-1-time", "sweep-1-memory"]);
  for (const { name } of figures) expect(isPaperFile(`paper/${name}.pdf`), name).toBe(true);
  const [tradeoff, sizes] = [await renderSvg(figures[0].spec), await renderSvg(figures[1].spec)];
  for (const svg of [tradeoff, sizes]) expect(svg).toContain('viewBox="0 0 356 ');
  expect(tradeoff).toContain("Smallest");
  // The second config has patches of 1,100 and 2,200 bytes.
  expect(sizes).toContain(">3,300<");
});

test("an earlier report's files go, and the author's stay", () => {
  const box = sandbox();
  const paper = dirname(box.write("paper/summary.tex", "mine"));
  for (const name of ["ratios.tex", "kinds.tex", "copy.tex"]) box.write(`paper/${name}`, `% ${PAPER_MARK}`);
  expect(() => assertPaperWritable(dirname(paper))).toThrow(/summary\.tex was not written by deltabench/);
  removeStalePaper(dirname(paper), ["paper/ratios.tex"]);
  expect(readdirSync(paper).sort()).toEqual(["copy.tex", "ratios.tex", "summary.tex"]);
});
