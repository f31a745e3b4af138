/** Compares measured cells with a baseline, and reports which figures could be compared and which could not. */

import { type Cell, cellKey } from "../../../record/results.js";
import { change, counted, listed, whole } from "../../../record/units.js";
import type { GateResult, Verdict } from "../../../reports/analysis/gate.js";
import { exitCodeOf } from "../../../reports/analysis/gate.js";
import { movement, tally } from "../../../reports/text/gate.js";
import { groupBy } from "../../../statistics/group.js";
import type { Runtime } from "../../runtimes/runtime.js";
import type { Baseline, BaselineCell } from "./baseline.js";
import { drift, FIGURES, figureName, GATED, type Gated, memorySlack, type Setup, type Tolerances } from "./figures.js";

export type MeasuredCell = Cell & {
  setup?: Setup;
  runtime?: Pick<Runtime, "countsAllocations" | "instructionSlack">;
};
/** `exact` holds the hashes that a version 1 baseline may have for the same two folders. */
export type MeasuredPair = Baseline["pairs"][number] & { exact?: { old?: string; new?: string } };

export interface JudgeOptions extends Tolerances {
  sizesOnly?: boolean;
  instructions?: boolean;
  /** A compressor was named. */
  compressed?: boolean;
}

interface Judgement extends Omit<Verdict, "pair" | "subject"> {
  gated?: Gated[];
  /** The titles of the figures that were not gated, each with the reason. */
  ungated?: string[];
}

export const keyOf = ({ pair, label }: Cell): string => cellKey({ pair, config: label });
const distinct = (texts: string[]): string[] => [...new Set(texts)];

/** The names of the pairs whose files are not those that the baseline has. */
export function changedPairs(stored: Baseline["pairs"], pairs: MeasuredPair[]): Set<string> {
  const byName = new Map(stored.map((pair) => [pair.pair, pair]));
  const isSame = (pair: MeasuredPair): boolean =>
    (["old", "new"] as const).every((side) =>
      [pair[side], pair.exact?.[side]].includes(byName.get(pair.pair)?.[side] ?? ""),
    );
  return new Set(pairs.filter((pair) => !isSame(pair)).map(({ pair }) => pair));
}

/** Why a figure cannot be compared with the baseline, if it cannot. */
function obstacle(column: Gated, cell: MeasuredCell, stored: BaselineCell, options: JudgeOptions): string | undefined {
  const { kind, of } = FIGURES[column];
  if (kind === "memory" && options.sizesOnly) return "--sizes-only";
  if (kind === "instruction" && !options.instructions) return "no --instructions";
  if (kind === "compressed" && !options.compressed) return "no --compressor";
  if (stored[column] === undefined) return "not in the baseline";
  const [then, now] = [stored.measured_with?.[kind], cell.setup?.[kind]];
  // If another version of a compressor gives the very same size, the figure still passes.
  const isSameCompressor = kind === "compressed" && then?.split(",")[0] === now?.split(",")[0];
  const isSameSize = (kind === "size" || isSameCompressor) && stored[column] === of(cell);
  if (then && now && then !== now && !isSameSize) return `not comparable: the baseline has ${then}, and this is ${now}`;
  if (of(cell) !== undefined) return undefined;
  return kind === "memory" && cell.timing === "process" ? "measuring it needs GNU time" : "not measured";
}

/** The figures that the verdict must account for: those that the run or the baseline has, and those that both should have. */
function figuresOf(cell: MeasuredCell, stored: BaselineCell, options: JudgeOptions): Gated[] {
  const hasOnlyPeaks = cell.timing === "process" || cell.runtime?.countsAllocations === false;
  return GATED.filter((column) => {
    const { kind, of } = FIGURES[column];
    if (stored[column] !== undefined || of(cell) !== undefined) return true;
    if (FIGURES[column].counted) return false;
    if (kind === "compressed") return false;
    return kind === "instruction" ? options.instructions : !hasOnlyPeaks || FIGURES[column].inEveryRuntime;
  });
}

interface Move {
  column: Gated;
  was: number;
  is: number;
}

const UNITS = { size: "bytes", compressed: "bytes", memory: "memory", instruction: "count" } as const;

/** Puts the figures that moved into words, the furthest first. */
function describe(moves: Move[]): Pick<Verdict, "description" | "ratio"> {
  const ratio = ({ was, is }: Move): number => Math.max(1, is) / Math.max(1, was);
  const sorted = moves.toSorted((a, b) => Math.abs(Math.log(ratio(b))) - Math.abs(Math.log(ratio(a))));
  const texts = sorted.map(({ column, was, is }) => movement(figureName(column), UNITS[FIGURES[column].kind], was, is));
  return sorted.length > 0 ? { description: texts.join("; "), ratio: { value: ratio(sorted[0]) } } : {};
}

function judgeFigures(cell: MeasuredCell, stored: BaselineCell, options: JudgeOptions): Judgement {
  const figures = figuresOf(cell, stored, options).map((column) => ({
    column,
    reason: obstacle(column, cell, stored, options),
  }));
  const compared = figures.filter(({ reason }) => !reason).map(({ column }) => column);
  const ungated = [
    ...groupBy(
      figures.filter(({ reason }) => reason),
      ({ reason }) => reason ?? "",
    ),
  ].map(([reason, group]) => `${distinct(group.map(({ column }) => FIGURES[column].title)).join(" and ")} (${reason})`);
  const moved = (direction: number): Move[] =>
    compared.flatMap((column) => {
      const [was = 0, is = 0] = [stored[column], FIGURES[column].of(cell)];
      const isInstructions = FIGURES[column].kind === "instruction";
      const slack = isInstructions ? cell.runtime?.instructionSlack : memorySlack(column, cell, stored.counted);
      if (drift(column, was, is, options, slack) !== direction) return [];
      return [{ column, was, is }];
    });
  const conclude = (verdict: string, outcome: Verdict["outcome"], moves: Move[]): Judgement => {
    const changes = moves.map(
      ({ column, was, is }) => `${column} from ${whole(was)} to ${whole(is)} (${change(was, is)})`,
    );
    const detail = [...changes, ...ungated.map((text) => `not gated: ${text}`)].join("; ");
    return { verdict, outcome, detail, ...describe(moves), gated: compared, ungated };
  };
  if (moved(1).length > 0) return conclude("regressed", "failed", moved(1));
  if (!compared.includes("patch_bytes"))
    return conclude("not comparable", "skipped", [
      { column: "patch_bytes", was: stored.patch_bytes, is: cell.patchBytes ?? 0 },
    ]);
  return conclude(moved(-1).length > 0 ? "improved" : "unchanged", "passed", moved(-1));
}

/** The verdict on a cell that has no figures. */
export function judgeFailure({ status, message }: Cell, isStored: boolean): Omit<Verdict, "pair" | "subject"> {
  if (status === "unavailable" && !isStored)
    return { verdict: "unavailable", detail: message ?? "", outcome: "skipped" };
  return { verdict: "failed", detail: `${status}: ${message}`, outcome: "failed" };
}

function judgeCell(
  cell: MeasuredCell,
  stored: BaselineCell | undefined,
  changed: boolean,
  options: JudgeOptions,
): Judgement {
  if (cell.status !== "ok") {
    const failure = judgeFailure(cell, stored !== undefined);
    return { ...failure, ungated: failure.outcome === "skipped" ? ["everything (unavailable)"] : [] };
  }
  if (!stored)
    return { verdict: "new", detail: "not in the baseline", outcome: "skipped", ungated: ["everything (new)"] };
  if (changed)
    return { verdict: "changed inputs", detail: "the pair's files are not those of the baseline", outcome: "error" };
  return judgeFigures(cell, stored, options);
}

/** Such as "Gated: patch size and footprint in 3 results." A result is one config on one pair. */
function coverage(heading: string, texts: string[]): string[] {
  const byCount = groupBy([...groupBy(texts, (text) => text)], ([, all]) => all.length);
  const parts = [...byCount].map(
    ([count, each]) => `${listed(each.map(([text]) => text))} in ${counted(count, "result")}`,
  );
  return parts.length > 0 ? [`${heading}: ${parts.join("; ")}.`] : [];
}

function advice(baseline: Baseline, verdicts: Verdict[]): string[] {
  const has = (...names: string[]): boolean => verdicts.some(({ verdict }) => names.includes(verdict));
  const sentences: string[] = [];
  if (has("vanished"))
    sentences.push("Give the same -a and corpus as the baseline has; --pair chooses among its pairs.");
  if (has("regressed") && baseline.formatVersion === 1)
    sentences.push(
      "This baseline does not say which Node and programs wrote it, and other versions give other figures.",
    );
  if (has("regressed", "vanished", "changed inputs"))
    sentences.push("If the change is intended, record it with --update.");
  else if (!has("failed") && has("improved", "new", "not comparable")) sentences.push("Record this with --update.");
  return sentences;
}

export function judge(
  baseline: Baseline,
  pairs: MeasuredPair[],
  cells: MeasuredCell[],
  options: JudgeOptions,
): GateResult {
  const stored = new Map(baseline.cells.map((cell) => [cellKey(cell), cell]));
  const changed = changedPairs(baseline.pairs, pairs);
  const measured = new Set(cells.map(keyOf));
  const judged = cells.map((cell) => ({
    pair: cell.pair,
    subject: cell.label,
    ...judgeCell(cell, stored.get(keyOf(cell)), changed.has(cell.pair), options),
  }));
  const vanished = { verdict: "vanished", detail: "in the baseline, but not in this run", outcome: "failed" } as const;
  const verdicts: Verdict[] = [
    ...judged.map(({ gated, ungated, ...verdict }) => verdict),
    ...baseline.cells
      .filter((cell) => !measured.has(cellKey(cell)))
      .map(({ pair, config }) => ({ pair, subject: config, ...vanished })),
  ];
  const gatedKinds = judged.flatMap(({ gated = [] }) => gated.map((column) => FIGURES[column].kind));
  const gatedTitles = judged.flatMap(({ gated = [] }) => distinct(gated.map((column) => FIGURES[column].title)));
  // Whoever asks for counts relies on them, so sizes alone do not make a pass.
  const isUncounted = options.instructions && !gatedKinds.includes("instruction");
  const isUncompressed = options.compressed && !gatedKinds.includes("compressed");
  const exitCode = exitCodeOf(verdicts) || (isUncounted || isUncompressed ? 2 : 0);
  const sentences = [
    `${["Passed", "Failed", "Not comparable"][exitCode]}: ${tally(verdicts)}.`,
    ...coverage("Gated", gatedTitles),
    ...coverage(
      "Not gated",
      judged.flatMap(({ ungated = [] }) => ungated),
    ),
    ...advice(baseline, verdicts),
    ...(isUncounted ? ["No count could be gated; record them on this setup with --instructions --update."] : []),
    ...(isUncompressed ? ["No compressed size could be gated; record them with this --compressor and --update."] : []),
  ];
  return { gate: "check", summary: sentences.join(" "), verdicts, exitCode };
}
