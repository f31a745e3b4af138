/** Writes the next baseline for `check --update`, and reports everything that is dropped from the previous one. */
import { cellKey } from "../../../record/results.js";
import { counted } from "../../../record/units.js";
import type { GateResult, Verdict } from "../../../reports/analysis/gate.js";
import { tally } from "../../../reports/text/gate.js";
import { type Baseline, type BaselineCell, writeBaseline } from "./baseline.js";
import {
  drift,
  FIGURES,
  figuresOfKind,
  type Gated,
  isCounted,
  type Kind,
  memorySlack,
  type Setup,
  type Tolerances,
} from "./figures.js";
import { changedPairs, judgeFailure, keyOf, type MeasuredCell, type MeasuredPair } from "./judge.js";

/** The kinds that a run may leave unmeasured, with what to call them. */
const OPTIONAL = {
  compressed: { name: "compressed size", figures: "compressed sizes" },
  memory: { name: "memory", figures: "memory figures" },
  instruction: { name: "instructions", figures: "instruction counts" },
};
type OptionalKind = keyof typeof OPTIONAL;
const OPTIONAL_KINDS = Object.keys(OPTIONAL) as OptionalKind[];

/** A figure that has moved less than this stays as it was, so that the diff shows only real changes. */
const STEADY = { memoryTolerance: 0, instructionTolerance: 0.01 };

export const hasKind = (kind: Kind, line: BaselineCell | undefined): boolean =>
  figuresOfKind(kind).some((column) => line?.[column] !== undefined);
const measuredKind = (kind: Kind, cell: MeasuredCell): boolean =>
  figuresOfKind(kind).some((column) => FIGURES[column].of(cell) !== undefined);

/**
 * Builds a cell's line of the baseline. `stored` is its previous line, if that was for the same files. Values that were
 * not measured again are kept from it.
 */
function lineOf(cell: MeasuredCell, stored: BaselineCell | undefined, steady: Tolerances): BaselineCell {
  const line: BaselineCell = { pair: cell.pair, config: cell.label, patch_bytes: cell.patchBytes ?? 0 };
  for (const column of figuresOfKind("size"))
    Object.assign(line, { [column]: FIGURES[column].of(cell) ?? line[column] });
  const setup: Setup = { size: cell.setup?.size };
  const countedFigures: Gated[] = [];
  for (const kind of OPTIONAL_KINDS) {
    const isFresh = measuredKind(kind, cell);
    setup[kind] = (isFresh ? cell.setup : stored?.measured_with)?.[kind];
    for (const column of figuresOfKind(kind)) {
      const [was, is] = [stored?.[column], FIGURES[column].of(cell)];
      const isComparable = was !== undefined && is !== undefined && stored?.measured_with?.[kind] === setup[kind];
      const wasCounted = stored?.counted?.includes(column) ?? false;
      const isSteady =
        isComparable &&
        wasCounted === isCounted(column, cell) &&
        drift(column, was, is, steady, memorySlack(column, cell, stored?.counted)) === 0;
      if (isFresh ? isCounted(column, cell) : wasCounted) countedFigures.push(column);
      Object.assign(line, { [column]: isFresh && !isSteady ? is : was });
    }
  }
  if (countedFigures.length > 0) line.counted = countedFigures;
  return Object.values(setup).some(Boolean) ? { ...line, measured_with: setup } : line;
}

/** Returns a verdict for each part of a line that the update drops. */
function losses(line: BaselineCell, next: BaselineCell | undefined): Verdict[] {
  const lost = { pair: line.pair, subject: line.config, outcome: "skipped" } as const;
  if (!next) return [{ ...lost, verdict: "removed", detail: "in the baseline, but not measured in this run" }];
  return OPTIONAL_KINDS.filter((kind) => hasKind(kind, line) && !hasKind(kind, next)).map((kind) => ({
    ...lost,
    verdict: `${OPTIONAL[kind].name} dropped`,
    detail: "its figures were for other files",
  }));
}

/** `before` is the part of the baseline that this run replaces, and `others` the part that stays. */
export function update(
  path: string,
  [before, others]: [Baseline, Baseline],
  pairs: MeasuredPair[],
  cells: MeasuredCell[],
  { instructionTolerance = Infinity }: Tolerances = {},
): GateResult {
  const good = cells.filter(({ status }) => status === "ok");
  const verdicts: Verdict[] = cells
    .filter(({ status }) => status !== "ok")
    .map((cell) => ({ pair: cell.pair, subject: cell.label, ...judgeFailure(cell, false) }));
  if (good.length === 0 || verdicts.some(({ outcome }) => outcome === "failed"))
    return { gate: "check", summary: `Failed, so ${path} was not written: ${tally(verdicts)}.`, verdicts, exitCode: 1 };

  const changed = changedPairs(before.pairs, pairs);
  const stored = new Map(before.cells.map((line) => [cellKey(line), line]));
  // An update must never keep a count that the same check would then fail.
  const steady = { ...STEADY, instructionTolerance: Math.min(STEADY.instructionTolerance, instructionTolerance) };
  const lines = good.map((cell) => lineOf(cell, changed.has(cell.pair) ? undefined : stored.get(keyOf(cell)), steady));
  writeBaseline(path, {
    pairs: [...others.pairs, ...pairs.map(({ exact, ...pair }) => pair)],
    cells: [...others.cells, ...lines],
  });

  const written = new Map(lines.map((line) => [cellKey(line), line]));
  verdicts.push(...before.cells.flatMap((line) => losses(line, written.get(cellKey(line)))));
  const bare = lines.filter((line) => !hasKind("memory", line)).length;
  const kept = OPTIONAL_KINDS.map((kind) => {
    const carried = good.filter((cell, i) => !measuredKind(kind, cell) && hasKind(kind, lines[i])).length;
    const what = `${OPTIONAL[kind].figures} of ${counted(carried, "cell")}`;
    return carried > 0 && `Kept the earlier ${what}, which were not measured again.`;
  });
  const sentences = [
    `Wrote ${counted(lines.length, "cell")} to ${path}.`,
    others.cells.length > 0 && `Kept ${counted(others.cells.length, "cell")} of other pairs.`,
    ...kept,
    bare > 0 && `Memory will not be gated in ${counted(bare, "cell")}, since it was not measured.`,
    verdicts.length > 0 && `Left out: ${tally(verdicts)}.`,
  ];
  return { gate: "check", summary: sentences.filter(Boolean).join(" "), verdicts, exitCode: 0 };
}
