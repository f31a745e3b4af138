/** What `run` prints: one screen with the answer, and with `details` every pair's table and the intervals. */

import type { Dataset } from "./analysis/dataset.js";
import { pairSizesTable } from "./tables/by-pair.js";
import { overviewTable, shownConfigs } from "./tables/overview.js";
import { failuresTable, printedTables } from "./tables/results.js";
import { fits, type Palette, terminalAnswer, terminalParagraph, terminalTable } from "./tables/terminal.js";
import { mainColumnsOf, runSummary } from "./text/amounts.js";
import { answerOf } from "./text/answer.js";
import { answerLine } from "./text/answer-line.js";
import { caveats, omissions, scope } from "./text/caveats.js";
import { generalClaims, noDeltaClaim, worstCases } from "./text/general-claims.js";
import { approximateNotes } from "./text/memory.js";
import { choiceNotes } from "./text/sweep-choices.js";
import { updatesFinding } from "./text/updates.js";

/** The screen's lines, less one for the caller to say where the report is. */
const MAX_LINES = 29;
const [MAX_CONFIGS, FEWER_CONFIGS] = [14, 8];
/** More pairs than this do not fit side by side. */
const MAX_PAIR_COLUMNS = 6;
const MAX_FAILURES = 5;
const DETAILED_CONFIGS = 40;

const joined = (blocks: (string | undefined)[]): string =>
  blocks.flatMap((block) => block?.trimEnd() || []).join("\n\n");

export function terminalDetails(dataset: Dataset, palette?: Palette): string {
  const { tables, notes } = printedTables(dataset, { configs: DETAILED_CONFIGS, pairs: Infinity });
  const general = mainColumnsOf(dataset).flatMap((column) => generalClaims(dataset, column));
  const allNotes = [...tables.flatMap((table) => table.notes), ...notes, ...approximateNotes(dataset.cells)];
  return joined([
    ...tables.map((table) => terminalTable(table, palette)),
    [...new Set(allNotes)].map((note) => terminalParagraph(note)).join("\n"),
    ...[...general, ...noDeltaClaim(dataset), ...worstCases(dataset)].map((claim) => terminalParagraph(claim)),
  ]);
}

function screenOf(dataset: Dataset, configs: number, byPair: boolean, palette?: Palette): string {
  const overview = overviewTable(dataset, configs);
  const failures = failuresTable(dataset, MAX_FAILURES);
  const answer = [
    ...answerOf(dataset),
    ...updatesFinding(dataset).map((text) => answerLine("Updates", "", text)),
    ...generalClaims(dataset, "sent_bytes").map((claim) => answerLine("On other files", "", claim)),
  ];
  const { length: pairs } = dataset.common;
  const advice =
    pairs > 0 && !dataset.generalises && dataset.results.corpus.name === "licenses"
      ? "For a general claim, use --corpus wide."
      : "";
  const notes = [...choiceNotes(dataset), ...(overview?.notes ?? []), scope(dataset), advice];
  const pairSizes = byPair ? pairSizesTable(dataset, shownConfigs(dataset, configs)) : undefined;
  return joined([
    terminalParagraph(`${dataset.results.corpus.name}: ${runSummary(dataset)}`),
    overview && terminalTable(overview, palette),
    pairSizes && fits(pairSizes) ? terminalTable(pairSizes, palette) : undefined,
    failures && terminalTable(failures, palette),
    terminalAnswer(answer, palette),
    [
      terminalParagraph(...notes),
      ...[...omissions(dataset), ...caveats(dataset)].map((text) => terminalParagraph(text)),
    ].join("\n"),
  ]);
}

/** Shows as much as fits on one screen. */
export function terminalSummary(dataset: Dataset, palette?: Palette): string {
  const { length: pairs } = dataset.common;
  for (const byPair of pairs > 1 && pairs <= MAX_PAIR_COLUMNS ? [true, false] : [false]) {
    const screen = screenOf(dataset, MAX_CONFIGS, byPair, palette);
    if (screen.split("\n").length <= MAX_LINES) return screen;
  }
  return screenOf(dataset, FEWER_CONFIGS, false, palette);
}
