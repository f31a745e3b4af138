// Fills in the templates. Every figure in the article is a query in double braces, such as
//
//     {{wide size relink/libzstd wasm lower}}     a run, a measure, two configs, an optional subject, and a claim
//
// which prints their typical ratio in words: "29% smaller". The claim is what the sentence around it says: that the ratio is
// `lower` than 1, `higher`, or `open`. Its interval must bear that out. After the word `holds`, it is checked and not printed.
import { readFileSync } from "node:fs";
import { HDIFFZ_COMMAND } from "../../dist/bench/hdiffz.js";
import { difference, ratioWithInterval, significant, whole } from "../../dist/record/units.js";
import { markdownTable } from "../../dist/reports/tables/markdown.js";
import { Evidence } from "./evidence.js";
import { inDocs } from "./runs.js";
import { figureText, TABLES } from "./tables.js";

export const QUERY = /\{\{(.+?)\}\}/g;
const SILENT = /^holds /;
/** Each page, and its template. */
export const PAGES = { "article.md": "article/template.md", "article-appendix.md": "article/appendix-template.md" };

const compared = (evidence, run, measure, labels, subject) =>
  evidence.compare(run, measure, ...labels.split("/"), subject);

function inWords(measure, ratio) {
  if (measure.endsWith("memory")) return difference(ratio, ["less", "more", "as much"]);
  if (!measure.endsWith("code")) return difference(ratio);
  return ratio < 1 ? `${significant(1 / ratio, 2)} times as fast` : `${significant(ratio, 2)} times as long`;
}

/** A size or a footprint on a single pair is exact. A time on it has the interval of its rounds. */
function standing({ ratio, each }) {
  const { value, low = value, high = value } = each.length === 1 ? (each[0].pairedRatio ?? ratio) : ratio;
  return low > 1 ? "higher" : high < 1 ? "lower" : "open";
}

/** The queries that describe the files that were measured, and claim nothing about others. */
const OBSERVATIONS = {
  table: (evidence, name, ...rest) => markdownTable(TABLES[name](evidence, ...rest)).trimEnd(),
  value: (evidence, run, measure, label) => figureText(measure, evidence.figures(run, measure, label)[0]),
  anatomy: (evidence, label, part) => whole(evidence.cells("gpl", label)[0].anatomy[part]),
  param: (evidence, label, name) => whole(evidence.entry("gpl", label).params[name]),
  total: (evidence, ...query) => inWords(query[1], compared(evidence, ...query).totalRatio),
  pairs: (evidence, run, subject) => evidence.pairs(run, subject).length,
  groups: (evidence, run, subject) => new Set(evidence.pairs(run, subject).map(({ group }) => group)).size,
  sample: (evidence) =>
    evidence
      .pairs("costs")
      .map(({ name }) => `\`${name}\``)
      .join(", "),
  hdiffz: () => `\`${HDIFFZ_COMMAND}\``,
  machine(evidence) {
    const { machines, contenders, deltabench } = evidence.runs.wide.results;
    const [{ cpu, cores, os, node }] = machines;
    const versions = contenders
      .filter(({ commands, toolchain }) => commands || toolchain)
      .map(({ name, version }) => `${name} ${/\d+(\.\d+)+/.exec(version)?.[0] ?? `(${version})`}`);
    return `${cpu}, ${cores} cores, ${os}, Node ${node}; deltabench ${deltabench}, ${versions.join(", ")}`;
  },
};

/** `unsupported` lists the queries whose claim the results do not bear. */
export function fillIn(template, evidence) {
  const unsupported = [];
  const text = template.replace(QUERY, (braced, query) => {
    const [first, ...rest] = query.replace(SILENT, "").split(" ");
    if (Object.hasOwn(OBSERVATIONS, first)) return OBSERVATIONS[first](evidence, ...rest);
    const claim = rest.pop();
    const comparison = compared(evidence, first, ...rest);
    if (standing(comparison) !== claim) unsupported.push(`${braced} is ${ratioWithInterval(comparison.ratio)}`);
    return SILENT.test(query) ? "" : inWords(rest[0], comparison.ratio.value);
  });
  return { text, unsupported };
}

export const readTemplate = (page) => readFileSync(inDocs(PAGES[page]), "utf8");

export function pageText(page, evidence = new Evidence()) {
  const notice = `<!-- Written by \`npm run article\` from ${PAGES[page]}. Edit that file. -->\n`;
  return fillIn(notice + readTemplate(page), evidence);
}
