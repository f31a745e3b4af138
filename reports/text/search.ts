/** For a report that `tune` wrote: its own answer, and how the report's other choices differ from it. */
import { counted, listed, whole } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { type AnswerLine, answerLine } from "./answer-line.js";

/** Puts tune's answer before the report's own, and says of each of those that it ignores the limits. */
export function withSearchAnswer({ results: { search, cells } }: Dataset, lines: AnswerLine[]): AnswerLine[] {
  if (!search) return lines;
  const { best, minimize, where, aggregate, pairs } = search;
  const label = cells.find(({ config }) => config === best)?.label;
  const limits = where.length > 0 ? ` with ${listed(where, Infinity)}` : "";
  const how =
    pairs.length > 1
      ? `, as a ${aggregate === "total" ? "total" : "geometric mean"} over ${counted(pairs.length, "pair")}`
      : "";
  const others = where.length > 0 ? "ignoring the limits" : "over all pairs";
  return [
    label
      ? answerLine("Chosen by tune", label, `It has the lowest ${minimize} found${limits}${how}.`)
      : answerLine("Chosen by tune", "None", `No config was found that works on every pair${limits}.`),
    ...lines.map((line) => ({ ...line, topic: `${line.topic}, ${others}` })),
  ];
}

export function searchNotes({ results: { search } }: Dataset): string[] {
  if (!search) return [];
  const failed = search.failed > 0 ? `, of which ${whole(search.failed)} failed and are left out` : "";
  return [
    `tune tried ${whole(search.evaluated)} of ${counted(search.gridSize, "config")}${failed}.`,
    "Only its own choice follows your goal. The others are among the configs tried, measured again on every pair.",
  ];
}

/** A chart can be seen apart from its report, so it names tune's choice too. Empty for a plain run. */
export function searchChartNote(dataset: Dataset): string {
  const [chosen] = withSearchAnswer(dataset, []);
  return chosen ? `${chosen.topic}: ${chosen.lead}. The marks here ignore its goal and limits.` : "";
}
