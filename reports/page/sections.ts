/** The sections of the page. Each answers one question, and is left out unless this run has something to say about it. */

import { Dataset } from "../analysis/dataset.js";
import { rankingsOf } from "../analysis/rankings.js";
import { competitorsOf, leadingPlaces, placesOf } from "../analysis/standings.js";
import { kindsOf } from "../analysis/summary.js";
import { sweepChoicesOf } from "../analysis/tradeoff.js";
import { anatomyChart } from "../charts/anatomy.js";
import type { Chart } from "../charts/chart.js";
import { matcherFormatChart } from "../charts/matcher-format.js";
import { rankingChart } from "../charts/ranking.js";
import { typicalRatioChart } from "../charts/summary.js";
import { overviewColumns, sweepOverviewCharts } from "../charts/sweeps.js";
import { updateTimeChart } from "../charts/update-time.js";
import { updatesChart } from "../charts/updates.js";
import { kindRatiosTable, pairRatiosTable } from "../tables/by-pair.js";
import { overviewTable } from "../tables/overview.js";
import { failuresTable } from "../tables/results.js";
import { detailTable } from "../tables/summary.js";
import type { Table } from "../tables/table.js";
import { updatesTables } from "../tables/updates.js";
import { mainColumnsOf } from "../text/amounts.js";
import { anatomyText, pairsText, rankingText, sweepText, updateTimeText } from "../text/explanations.js";
import { generalClaims, noDeltaClaim, worstCases } from "../text/general-claims.js";
import { updatesFinding } from "../text/updates.js";
import { largestPairOf, type View } from "./view.js";

export interface Section {
  id: string;
  question: string;
  answer: string[];
  charts?: Chart[];
  tables?: (Table | undefined)[];
  /** What only some readers want. It starts folded. */
  more?: { title: string; tables?: (Table | undefined)[]; sentences?: string[] };
}

const MAX_ROWS = 24;
const MAX_COLUMNS = 8;
/** With more pairs than this, their table starts folded, below one of the kinds. */
const MAX_OPEN_PAIRS = 30;

function sweepSections(dataset: Dataset, { width }: View): Section[] {
  const charts = sweepOverviewCharts(dataset, width);
  return sweepChoicesOf(dataset).map(({ sweep, smallest }, i) => ({
    id: `sweep-${i + 1}`,
    question: `What ${sweep.keys.length > 1 ? "do" : "does"} ${sweep.keys.join(" and ")} change in ${smallest.algorithm}?`,
    answer: [sweepText(dataset, sweep, overviewColumns(dataset))],
    charts: charts.filter(({ name }) => name === `sweep-${i + 1}-overview`),
  }));
}

function rankingSection(dataset: Dataset, { column, width }: View): Section[] {
  const overview = overviewTable(dataset, MAX_ROWS);
  if (!overview) return [];
  const charts = rankingChart(dataset, column, width);
  const table = {
    ...overview,
    title: "All the metrics",
    notes: [
      "Green marks the best config of the run in each column, and any that the measurements do not tell from it.",
      ...overview.notes,
    ],
  };
  return [
    {
      id: "ranking",
      question: "How do the configs rank?",
      answer: [rankingText(dataset, column)],
      charts,
      tables: [table],
    },
  ];
}

function pairsSection(dataset: Dataset, { column }: View): Section[] {
  const entries = leadingPlaces(placesOf(dataset, column, competitorsOf(dataset)), MAX_COLUMNS).map(
    ({ entry }) => entry,
  );
  if (dataset.common.length < 2 || entries.length < 2) return [];
  const pairs = pairRatiosTable(dataset, column, entries);
  const kinds =
    kindsOf(dataset).size > 1 && kindsOf(dataset).size < dataset.common.length
      ? [kindRatiosTable(dataset, column, entries)]
      : [];
  const cut =
    entries.length < competitorsOf(dataset).length ? `The columns are the ${entries.length} leading configs.` : "";
  const section = {
    id: "pairs",
    question: "Does the winner depend on the pair?",
    answer: [`${pairsText(dataset, column)} ${cut}`, ...(column === "sent_bytes" ? worstCases(dataset) : [])],
  };
  if (dataset.common.length <= MAX_OPEN_PAIRS || kinds.length === 0) return [{ ...section, tables: [...kinds, pairs] }];
  return [{ ...section, tables: kinds, more: { title: `All ${dataset.common.length} pairs`, tables: [pairs] } }];
}

/** The width of the plot in a chart that also has names and figures beside it. */
const plotWidth = (width: number): number => Math.max(150, Math.min(520, width - 420));

function generalSection(dataset: Dataset, { column, width }: View): Section[] {
  const answer = generalClaims(dataset, column);
  if (answer.length === 0) return [];
  const others = mainColumnsOf(dataset).flatMap((other) => (other === column ? [] : generalClaims(dataset, other)));
  const againstLeader = new Dataset({ ...dataset.results, reference: rankingsOf(dataset, column)[0].leader.config });
  const tables = [detailTable(againstLeader, againstLeader.featured(MAX_ROWS), column)];
  const more = { title: "Pairs won and lost, and the other metrics", tables, sentences: others };
  return [
    {
      id: "general",
      question: "Will that hold for other files like these?",
      answer: [...answer, ...noDeltaClaim(dataset)],
      charts: typicalRatioChart(againstLeader, column, plotWidth(width)),
      more,
    },
  ];
}

function updatesSection(dataset: Dataset): Section[] {
  const answer = updatesFinding(dataset);
  if (answer.length === 0) return [];
  return [
    {
      id: "updates",
      question: "Should updates be chained?",
      answer,
      charts: updatesChart(dataset),
      tables: updatesTables(dataset),
    },
  ];
}

/** The configs of a sweep are too many and too alike for these charts. */
function largestPairSections(dataset: Dataset, { width }: View): Section[] {
  const one = largestPairOf(dataset);
  if (!one || sweepChoicesOf(dataset).length > 0) return [];
  const formats = matcherFormatChart(one);
  const formatsText =
    "A matcher finds what old and new share, and a format writes that down. Compare down a column for the first, and along a row for the second.";
  return [
    {
      id: "links",
      question: "Which update is quickest to download and apply?",
      answer: [updateTimeText(one)],
      charts: updateTimeChart(one, Math.max(190, plotWidth(width) / 1.6)),
    },
    {
      id: "anatomy",
      question: "Where do a patch's bytes go?",
      answer: [anatomyText(one)],
      charts: anatomyChart(one, plotWidth(width)),
    },
    { id: "formats", question: "Is it the matcher or the format?", answer: [formatsText], charts: formats },
  ].filter(({ answer, charts }) => answer[0] && charts.length > 0);
}

function failuresSection(dataset: Dataset): Section[] {
  const failures = failuresTable(dataset, 100);
  return failures ? [{ id: "failures", question: "What gave no result?", answer: [], tables: [failures] }] : [];
}

export function sectionsOf(dataset: Dataset, view: View): Section[] {
  const makers = [
    sweepSections,
    rankingSection,
    pairsSection,
    generalSection,
    updatesSection,
    largestPairSections,
    failuresSection,
  ];
  return makers.flatMap((make) => make(dataset, view));
}
