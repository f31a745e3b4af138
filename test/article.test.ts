/** People quote the article, so its words may not drift from its stored results. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BUILT_INS } from "../dist/algorithms/index.js";
import { Evidence } from "../scripts/article/evidence.js";
import { articleText, fillIn, QUERY, readTemplate } from "../scripts/article/prose.js";
import { inDocs, timedSample } from "../scripts/article/runs.js";

const evidence = new Evidence();

test("the article is its template, filled in from the stored results, and they bear out each claim", () => {
  expect(articleText(evidence)).toEqual({ text: readFileSync(inDocs("article.md"), "utf8"), unsupported: [] });
});

test("a claim that the results do not bear is found", () => {
  const template = "{{size fossil/mix higher}} {{size fossil/mix lower}} {{size fossil/mix text open}}";
  expect(fillIn(template, evidence).unsupported).toHaveLength(2);
  const silent = fillIn("{{holds size fossil/mix higher}}{{holds size fossil/mix lower}}", evidence);
  expect(silent).toEqual({ text: "", unsupported: [expect.stringContaining("lower")] });
});

test("no ratio or percentage is typed into the template", () => {
  const typed = readTemplate()
    .replace(QUERY, "")
    .replace(/`[^`]*`|95% interval/g, "");
  expect(typed.match(/\d\.\d|\d ?(%|×|times)/g)).toBeNull();
});

test("the runs cover every built-in, all of wide, and the sample that the rule gives", () => {
  const { sizes, costs } = evidence.views;
  expect(sizes.entries.map(({ storedLabel }) => storedLabel)).toEqual(
    expect.arrayContaining(BUILT_INS.map(({ name }) => name)),
  );
  expect(sizes.pairs).toHaveLength(124);
  expect(new Set(costs.pairs.map(({ name }) => name))).toEqual(new Set(timedSample()));
  expect(costs.results.machines.map(({ node }) => node.split(".")[0])).toEqual(["v24"]);
});

test("the README's headline ratios are the article's", () => {
  const [, headlines] = readFileSync(inDocs("../README.md"), "utf8").split("## Headline figures");
  const ratios = headlines.match(/[\d.]+ \([\d.]+ to [\d.]+\)/g);
  const { text } = articleText(evidence);
  expect(ratios.filter((ratio) => !text.includes(ratio))).toEqual([]);
});
