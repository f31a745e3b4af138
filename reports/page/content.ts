/** The parts of the page that follow the reader's choices. The page is written with them, and its script makes them anew. */

import type { Dataset } from "../analysis/dataset.js";
import { sweepChoicesOf } from "../analysis/tradeoff.js";
import type { Chart } from "../charts/chart.js";
import { tradeoffChart } from "../charts/tradeoff.js";
import { methodTables } from "../tables/method.js";
import type { Table } from "../tables/table.js";
import { runSummary } from "../text/amounts.js";
import { answerOf } from "../text/answer.js";
import { caveats, omissions, scope } from "../text/caveats.js";
import { inputWarnings, seriousInputWarnings } from "../text/input-warnings.js";
import { memoryNotes } from "../text/memory.js";
import { methodText, repeatCommand } from "../text/method.js";
import { choiceNotes } from "../text/sweep-choices.js";
import { answerCards, element, folded, htmlFigure, htmlTable, paragraphs } from "./markup.js";
import { type Section, sectionsOf } from "./sections.js";
import type { View } from "./view.js";

export interface Content {
  /** The HTML above the controls, and below them. */
  top: string;
  rest: string;
  charts: Chart[];
}

const LAST_SECTIONS = [
  { id: "data", question: "Where are all the numbers?" },
  { id: "method", question: "How was this measured?" },
];

const tablesHtml = (tables: (Table | undefined)[] = []): string =>
  tables.flatMap((table) => (table ? htmlTable(table) : [])).join("");
const sectionHtml = ({ id, question }: Pick<Section, "id" | "question">, ...parts: string[]): string =>
  `<section id="${id}">${element("h2", question)}${parts.join("\n")}</section>`;

function questionHtml(section: Section, hero: Chart | undefined): string {
  const { answer, charts = [], tables, more } = section;
  return sectionHtml(
    section,
    paragraphs(answer),
    ...charts.filter((chart) => chart !== hero).map(htmlFigure),
    tablesHtml(tables),
    more ? folded(more.title, tablesHtml(more.tables) + paragraphs(more.sentences ?? [])) : "",
  );
}

function lastSectionsHtml(dataset: Dataset): string[] {
  const { results } = dataset;
  const limits = [
    scope(dataset),
    ...inputWarnings(results.pairs, results.settings),
    ...omissions(dataset),
    ...caveats(dataset),
    ...memoryNotes(dataset.cells),
  ];
  return [
    sectionHtml(
      LAST_SECTIONS[0],
      '<p>This page holds every measurement. <button id="csv">Download them as CSV</button></p>',
      folded("Every config on every pair", "", "cells"),
    ),
    sectionHtml(
      LAST_SECTIONS[1],
      paragraphs(methodText(results)),
      `<p>To repeat the run:</p>${element("pre", repeatCommand(results))}`,
      folded("Machines, versions and inputs", tablesHtml(methodTables(results))),
      `<h3>Caveats</h3><ul>${limits.map((text) => element("li", text)).join("")}</ul>`,
    ),
  ];
}

export function contentOf(dataset: Dataset, view: View): Content {
  if (dataset.cells.length === 0)
    return {
      top: element("p", "Everything is hidden. Tick an algorithm and a kind of data.", "warning"),
      rest: "",
      charts: [],
    };
  const sections = sectionsOf(dataset, view);
  const inSections = sections.flatMap(({ charts = [] }) => charts);
  // Without times there is no trade-off, and the first section's chart moves up in its place.
  const hero = [...tradeoffChart(dataset, view.width), ...(sections[0]?.charts ?? [])].at(0);
  const hidden = [...view.hiddenAlgorithms, ...view.hiddenKinds];
  const { pairs, settings } = dataset.results;
  const warnings = [
    hidden.length > 0 ? `Hidden, and left out of every figure: ${hidden.join(", ")}.` : "",
    ...seriousInputWarnings(pairs, settings),
    ...omissions(dataset),
  ];
  const links = [...sections, ...LAST_SECTIONS].map(
    ({ id, question }) => `<li><a href="#${id}">${element("span", question)}</a></li>`,
  );
  const top = [
    element("p", `${runSummary(dataset)}. ${dataset.generalises ? "" : scope(dataset)}`, "lede"),
    paragraphs(warnings, "warning"),
    answerCards(answerOf(dataset)),
    element("p", choiceNotes(dataset).join(" "), "note"),
    hero ? htmlFigure(hero) : "",
    `<nav aria-label="Contents"><h3>Contents</h3><ol>${links.join("")}</ol></nav>`,
  ];
  const rest = [...sections.map((section) => questionHtml(section, hero)), ...lastSectionsHtml(dataset)];
  return { top: top.join("\n"), rest: rest.join("\n"), charts: [...new Set([hero ?? [], inSections].flat())] };
}

export function pageTitle(dataset: Dataset): string {
  const [first, second] = sweepChoicesOf(dataset);
  const { name } = dataset.results.corpus;
  return first && !second
    ? `Choosing ${first.sweep.keys.join(" and ")} for ${first.smallest.algorithm} on ${name}`
    : `Delta algorithms on ${name}`;
}
