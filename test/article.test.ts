/** People quote the article, so its words may not drift from its stored results. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BUILT_INS } from "../dist/algorithms/index.js";
import { Evidence } from "../scripts/article/evidence.js";
import { fillIn, PAGES, pageText, QUERY, readTemplate } from "../scripts/article/prose.js";
import { inDocs, timedSample } from "../scripts/article/runs.js";

const evidence = new Evidence();
const pages = Object.keys(PAGES);

test.each(pages)("%s is its template, filled in from the stored results, and they bear out each claim", (page) => {
  expect(pageText(page, evidence)).toEqual({ text: readFileSync(inDocs(page), "utf8"), unsupported: [] });
});

test("a claim that the results do not bear is found", () => {
  const template = "{{wide size fossil/mix higher}} {{wide size fossil/mix lower}} {{wide size fossil/mix text open}}";
  expect(fillIn(template, evidence).unsupported).toHaveLength(2);
  const silent = fillIn("{{holds gpl written dez/fossil lower}}{{holds gpl size dez/fossil lower}}", evidence);
  expect(silent).toEqual({ text: "", unsupported: [expect.stringContaining("gpl size")] });
});

test("a ratio is put into the right words", () => {
  expect(fillIn("{{gpl written vcdiff/rsync lower}}", evidence).text).toBe("67% smaller");
  expect(fillIn("{{gpl written rsync/vcdiff higher}}", evidence).text).toBe("3.0 times as large");
});

test.each(pages)("no ratio or percentage is typed into the template of %s", (page) => {
  const typed = readTemplate(page)
    .replace(QUERY, "")
    .replace(/`[^`]*`|95% interval|version [\d.]+/g, "");
  expect(typed.match(/\d\.\d|\d ?(%|×|times)/g)).toBeNull();
});

test("the runs cover every built-in, all of wide and native, and the sample that the rule gives", () => {
  const { wide, native, costs } = evidence.runs;
  expect(wide.entries.map(({ storedLabel }) => storedLabel)).toEqual(
    expect.arrayContaining(BUILT_INS.map(({ name }) => name)),
  );
  expect([wide.pairs.length, native.pairs.length]).toEqual([124, 55]);
  expect(new Set(costs.pairs.map(({ name }) => name))).toEqual(new Set(timedSample()));
  expect(costs.results.machines.map(({ node }) => node.split(".")[0])).toEqual(["v24"]);
});

test("the README's headline sizes are the article's", () => {
  const [, headlines] = readFileSync(inDocs("../README.md"), "utf8").split("## Headline results");
  const { text } = pageText("article.md", evidence);
  expect(headlines.match(/\d+% (smaller|larger)/g).filter((words) => !text.includes(words))).toEqual([]);
});
