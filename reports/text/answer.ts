/** The answer that a report leads with: which config was smallest, fastest and leanest on the pairs that were measured. */

import { isBelowResolution } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { PHASES, type Phase } from "../../record/results.js";
import { counted, difference, significant } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { orderConfigs } from "../analysis/ordering.js";
import { competitorsOf, pairsWon, type Standing, standingsOf } from "../analysis/standings.js";
import { hasEnoughRounds, MIN_ROUNDS } from "../analysis/times.js";
import { overallOf } from "../analysis/totals.js";
import { sweepChoicesOf } from "../analysis/tradeoff.js";
import { compressorName, overallText } from "./amounts.js";
import { type AnswerLine, answerLine } from "./answer-line.js";
import { labelsOf } from "./caveats.js";
import { withSearchAnswer } from "./search.js";
import { choiceLines } from "./sweep-choices.js";

const is = (entries: ConfigResults[]): string => `${labelsOf(entries)} ${entries.length > 1 ? "are" : "is"}`;
const isContested = ({ ranked }: Standing): boolean => ranked.length > 1;

function winsText(dataset: Dataset, standing: Standing): string {
  const pairs = dataset.common.length;
  if (pairs === 1 || standing.best.length > 1) return "";
  const won = pairsWon(dataset, standing).get(standing.best[0])?.length ?? 0;
  if (won === pairs) return `It is smallest on ${pairs === 2 ? "both" : `all ${pairs}`} pairs.`;
  return `It is smallest in total, and on ${won} of ${counted(pairs, "pair")}.`;
}

/** A few large pairs can decide the total. If another config is smallest on a typical pair, the answer names both. */
function splitSizeLine(dataset: Dataset, standing: Standing, after: string): AnswerLine | undefined {
  const { ranked, column, best } = standing;
  const entries = ranked.map(({ entry }) => entry);
  const [{ best: typical }] = orderConfigs(entries, column, (entry) => dataset.commonCells(entry));
  const rival = ranked.find(({ entry }) => typical.includes(entry));
  if (!rival || best.some((entry) => typical.includes(entry))) return undefined;
  const won = pairsWon(dataset, standing).get(rival.entry)?.length ?? 0;
  const { label } = rival.entry;
  return answerLine(
    "Smallest",
    `${labelsOf(best)} in total, ${labelsOf(typical)} on a typical pair`,
    `${label} is smallest on ${won} of the ${dataset.common.length} pairs${after}, but its total is ${difference(rival.value / Math.max(1, ranked[0].value))}.`,
  );
}

function sizeLine(dataset: Dataset): AnswerLine[] {
  const [sent] = standingsOf(dataset, "sent_bytes");
  if (!sent) return [];
  const { ranked, best, next } = sent;
  const [{ value }] = ranked;
  const compressor = compressorName(dataset);
  const after = compressor ? ` with ${compressor}` : "";
  const full = dataset.noDelta && overallOf(dataset, "sent_bytes", dataset.noDelta);
  if (!isContested(sent)) {
    const share = full ? `That is ${significant((100 * value) / full, 2)}% of the size with no delta.` : "";
    return [answerLine("Size", counted(value, "byte") + after, share)];
  }
  const isNoGain = full !== undefined && full <= value;
  const split = isNoGain ? undefined : splitSizeLine(dataset, sent, after);
  if (split) return [split];
  const written = standingsOf(dataset, "patch_bytes");
  const differs = compressor && written.length === 1 && !written[0].best.some((entry) => best.includes(entry));
  return [
    answerLine(
      "Smallest",
      labelsOf(best),
      best.length > 1 && "They are the same size.",
      winsText(dataset, sent),
      next && `Next is ${next.entry.label}, ${difference(next.value / Math.max(1, value))}${after}.`,
      differs && `As written, ${is(written[0].best)} smallest.`,
      isNoGain && "Sending the new version with no delta takes no more.",
    ),
  ];
}

function marginText(dataset: Dataset, { column, ranked, best, next }: Standing): string {
  const tooShort = dataset.commonCells(best[0]).every((cell) => isBelowResolution(column, cell));
  if (best.length > 1)
    return tooShort ? "Their times are too short to tell apart." : "They are within noise of each other.";
  if (!next || tooShort) return "";
  const margin = difference(next.value / ranked[0].value, ["less", "longer", "as long"]);
  return `Next is ${next.entry.label}, which takes ${margin}${compressorName(dataset) ? " before compression" : ""}.`;
}

function withCompressorText(written: Standing, { best, next }: Standing): string {
  if (!next) return "all are within noise";
  const [leader, ...level] = written.best;
  if (level.length === 0 && best.includes(leader))
    return `${leader.label} ties with ${labelsOf(best.filter((entry) => entry !== leader))}`;
  return `the fastest ${best.length > 1 ? "are" : "is"} ${labelsOf(best)}`;
}

function timeLine(dataset: Dataset, phase: Phase): AnswerLine[] {
  const all = standingsOf(dataset, `${phase}_ms`);
  const [main, other] = all.filter(isContested);
  if (!main) return [];
  const compressor = compressorName(dataset);
  const sent = standingsOf(dataset, dataset.matching[phase]).find(({ among }) => among === main.among);
  const isSame = sent?.best.length === main.best.length && sent.best.every((entry) => main.best.includes(entry));
  const among = ({ among }: Standing): string => (among === "processes" ? "programs" : "function calls");
  return [
    answerLine(
      `Fastest ${phase}`,
      labelsOf(main.best),
      all.length > 1 && `That is among ${among(main)}.`,
      marginText(dataset, main),
      compressor && sent && isContested(sent) && !isSame && `With ${compressor} ${withCompressorText(main, sent)}.`,
      other && `Among ${among(other)}, ${is(other.best)} fastest.`,
    ),
  ];
}

function timeLines(dataset: Dataset): AnswerLine[] {
  const cells = competitorsOf(dataset).flatMap((entry) => dataset.commonCells(entry));
  const hasFewRounds = cells.some((cell) => METRICS.encode_ms.of(cell) && !hasEnoughRounds(cell, "encode_ms"));
  if (hasFewRounds && competitorsOf(dataset).length > 1)
    return [answerLine("Fastest", "Not known", `That takes --rounds ${MIN_ROUNDS} or more.`)];
  return PHASES.flatMap((phase) => timeLine(dataset, phase));
}

function memoryLine(dataset: Dataset): AnswerLine[] {
  const columns: Column[] = PHASES.map((phase) => `${phase}_footprint_bytes` as const);
  const [encode, decode] = columns.map((column) => standingsOf(dataset, column).find(isContested));
  if (!encode || !decode) return [];
  const [toEncode, toDecode] = [encode, decode].map(({ best, next }) => (next ? labelsOf(best) : "a tie"));
  const [encoding, decoding] = [encode, decode].map(({ column, best }) => overallText(dataset, column, best[0]));
  const lead = toEncode === toDecode ? toEncode : `${toEncode} to encode, ${toDecode} to decode`;
  return [
    answerLine(
      "Least memory",
      lead,
      toEncode === toDecode
        ? `It takes ${encoding} to encode, and ${decoding} to decode.`
        : `Encoding takes ${encoding}, decoding ${decoding}.`,
    ),
  ];
}

/** A sweep is answered with the configs worth choosing. If other algorithms ran too, the smallest of all follows. */
function measuredAnswer(dataset: Dataset): AnswerLine[] {
  const sweeps = sweepChoicesOf(dataset);
  if (sweeps.length === 0) return [...sizeLine(dataset), ...timeLines(dataset), ...memoryLine(dataset)];
  const isAlone = competitorsOf(dataset).length === sweeps[0].entries.length;
  const ofAll = isAlone ? [] : sizeLine(dataset).map((line) => ({ ...line, topic: "Smallest of all" }));
  return [...sweeps.flatMap((choices) => choiceLines(dataset, choices, !isAlone)), ...ofAll];
}

export function answerOf(dataset: Dataset): AnswerLine[] {
  return withSearchAnswer(dataset, measuredAnswer(dataset));
}
