/** All that a report says, as a list of sentences: first about the pairs that were measured, and then about others. */

import type { Dataset } from "../analysis/dataset.js";
import { mainColumnsOf } from "./amounts.js";
import { answerOf } from "./answer.js";
import { answerSentence } from "./answer-line.js";
import { caveats, coverage } from "./caveats.js";
import { generalClaims, noDeltaClaim, worstCases } from "./general-claims.js";
import { inputWarnings } from "./input-warnings.js";
import { choiceNotes } from "./sweep-choices.js";
import { updatesFinding } from "./updates.js";

/** The sentences that compare contenders. */
export function claims(dataset: Dataset): string[] {
  return [
    ...answerOf(dataset).map(answerSentence),
    choiceNotes(dataset).join(" "),
    ...worstCases(dataset),
    ...updatesFinding(dataset),
    ...mainColumnsOf(dataset).flatMap((column) => generalClaims(dataset, column)),
    ...noDeltaClaim(dataset),
  ].filter(Boolean);
}

export function findings(dataset: Dataset): string[] {
  return [
    ...inputWarnings(dataset.results.pairs, dataset.results.settings),
    ...claims(dataset),
    coverage(dataset),
    ...caveats(dataset),
  ];
}
