// Fills in the template. Every figure in the article is a query in double braces, such as
//
//     {{size dcb/mix text higher}}     a measure's typical ratio and its interval, over a subject or all pairs
//
// where the last word is what the sentence around it claims: that the interval is `higher` than 1, `lower`, or `open`.
// After the word `holds`, it is checked and not printed, for a sentence that reads its figure from a table.
import { readFileSync } from "node:fs";
import { ratioWithInterval, significant } from "../../dist/record/units.js";
import { markdownTable } from "../../dist/reports/tables/markdown.js";
import { Evidence } from "./evidence.js";
import { inDocs } from "./runs.js";
import { TABLES } from "./tables.js";

export const QUERY = /\{\{(.+?)\}\}/g;
const SILENT = /^holds /;
const NOTICE = "<!-- Written by `npm run article` from article/template.md. Edit that file. -->\n";

const standing = ({ low, high }) => (low > 1 ? "higher" : high < 1 ? "lower" : "open");
const compared = (evidence, measure, labels, subject) => evidence.compare(measure, ...labels.split("/"), subject);

/** The queries that are observations, and claim nothing. */
const OBSERVATIONS = {
  table: (evidence, name) => markdownTable(TABLES[name](evidence)).trimEnd(),
  total: (evidence, ...query) => significant(compared(evidence, ...query).totalRatio),
  wins(evidence, ...query) {
    const { wins, each } = compared(evidence, ...query);
    return `${wins} of ${each.length}`;
  },
  smallest: (evidence, label) => `${evidence.smallestOn(label).length} of ${evidence.pairs("sizes").length}`,
  pairs(evidence, run, subject) {
    const pairs = evidence.pairs(run, subject);
    return `${pairs.length} pairs in ${new Set(pairs.map(({ group }) => group)).size} groups`;
  },
  sample: (evidence) =>
    evidence
      .pairs("costs")
      .map(({ name }) => `\`${name}\``)
      .join(", "),
  machine(evidence) {
    const { machines, contenders } = evidence.views.costs.results;
    const [{ cpu, cores, os, node }] = machines;
    const numbered = contenders.filter(({ commands, toolchain }) => commands || toolchain);
    const versions = numbered.map(
      ({ name, version }) => `${name} ${/\d+(\.\d+)+/.exec(version)?.[0] ?? `(${version})`}`,
    );
    return `${cpu}, ${cores} cores, ${os}, Node ${node}; ${versions.join(", ")}`;
  },
};

/** `unsupported` lists the queries whose claim the results do not bear. */
export function fillIn(template, evidence) {
  const unsupported = [];
  const text = template.replace(QUERY, (whole, query) => {
    const [first, ...rest] = query.replace(SILENT, "").split(" ");
    if (Object.hasOwn(OBSERVATIONS, first)) return OBSERVATIONS[first](evidence, ...rest);
    const claim = rest.pop();
    const { ratio } = compared(evidence, first, ...rest);
    if (standing(ratio) !== claim) unsupported.push(`${whole} is ${ratioWithInterval(ratio)}`);
    return SILENT.test(query) ? "" : ratioWithInterval(ratio);
  });
  return { text, unsupported };
}

export const readTemplate = () => readFileSync(inDocs("article/template.md"), "utf8");

export function articleText(evidence = new Evidence()) {
  return fillIn(NOTICE + readTemplate(), evidence);
}
