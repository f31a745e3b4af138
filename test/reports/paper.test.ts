import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { assertPaperWritable, removeStalePaper } from "../../dist/harness/store/paper-folder.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { isPaperFile, PAPER_MARK } from "../../dist/reports/file-names.js";
import { paperFiles } from "../../dist/reports/paper/index.js";
import { need, sandbox } from "../sandbox.js";
import { fakeResults, HOSTILE } from "./fake-results.js";

test("every fragment has a caption and a label, and compiles from another folder with users' text in it", async (context) => {
  const configs = [HOSTILE[0], HOSTILE[3], HOSTILE[4], `${HOSTILE[6]}"þ`].map((name) => [name]);
  const results = fakeResults(HOSTILE.slice(0, 4), configs, () => ({ encode: undefined, decode: undefined }));
  results.pairs[0].kind = HOSTILE[6];
  const files = await paperFiles(new Dataset(results));
  const fragments = [...files.keys()].filter((name) => name.endsWith(".tex"));
  expect([fragments.length, files.size]).toEqual([10, 14]);
  for (const [name, data] of files)
    expect(isPaperFile(name) && Buffer.from(data).includes(PAPER_MARK), name).toBe(true);
  for (const name of fragments) expect(files.get(name)).toMatch(/\\caption\{.*\}\n\\label\{/);
  expect(files.get("paper/sentences.tex")).toMatch(/are 1\.10 times the size .* \(95\\% interval 1\.\d+ to 1\.\d+\)/);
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

test("an earlier report's files go, and the author's stay", () => {
  const box = sandbox();
  const paper = dirname(box.write("paper/summary.tex", "mine"));
  for (const name of ["ratios.tex", "kinds.tex", "copy.tex"]) box.write(`paper/${name}`, `% ${PAPER_MARK}`);
  expect(() => assertPaperWritable(dirname(paper))).toThrow(/summary\.tex was not written by deltabench/);
  removeStalePaper(dirname(paper), ["paper/ratios.tex"]);
  expect(readdirSync(paper).sort()).toEqual(["copy.tex", "ratios.tex", "summary.tex"]);
});
