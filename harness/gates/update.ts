/** `check --update`: the next baseline. Whatever it loses of the last one is named. */
import { cellKey } from "../../reports/results.js";
import { counted } from "../../reports/units.js";
import { type GateResult, tally, type Verdict } from "../../reports/verdicts.js";
import { type Baseline, type BaselineCell, writeBaseline } from "./baseline.js";
import { drift, FIGURES, MEMORY_FIGURES } from "./figures.js";
import { changedPairs, judgeFailure, keyOf, type MeasuredCell, type MeasuredPair } from "./judge.js";

export const hasMemory = (line: BaselineCell | undefined): boolean =>
  MEMORY_FIGURES.some((column) => line?.[column] !== undefined);
const measuredMemory = (cell: MeasuredCell): boolean =>
  MEMORY_FIGURES.some((column) => FIGURES[column].of(cell) !== undefined);

/** `stored` is the cell's last line, if that was for the same files. Its memory stays unless there is a new reading. */
function lineOf(cell: MeasuredCell, stored: BaselineCell | undefined): BaselineCell {
  const line: BaselineCell = { pair: cell.pair, config: cell.label, patch_bytes: cell.patchBytes ?? 0 };
  const isFresh = measuredMemory(cell);
  const memory = (isFresh ? cell.setup : stored?.measured_with)?.memory;
  for (const column of MEMORY_FIGURES) {
    const [was, is] = [stored?.[column], FIGURES[column].of(cell)];
    const isComparable = was !== undefined && is !== undefined && stored?.measured_with?.memory === memory;
    // A figure that has barely moved stays as it was, so that the diff shows only real changes.
    const isSteady = isComparable && drift(column, was, is, { memoryTolerance: 0 }) === 0;
    Object.assign(line, { [column]: isFresh && !isSteady ? is : was });
  }
  const size = cell.setup?.size;
  return size || memory ? { ...line, measured_with: { size, memory } } : line;
}

/** `before` is the part of the baseline that this run replaces, and `others` the part that stays. */
export function update(
  path: string,
  [before, others]: [Baseline, Baseline],
  pairs: MeasuredPair[],
  cells: MeasuredCell[],
): GateResult {
  const good = cells.filter(({ status }) => status === "ok");
  const verdicts: Verdict[] = cells
    .filter(({ status }) => status !== "ok")
    .map((cell) => ({ pair: cell.pair, subject: cell.label, ...judgeFailure(cell, false) }));
  if (good.length === 0 || verdicts.some(({ outcome }) => outcome === "failed"))
    return { gate: "check", summary: `${path} was not written: ${tally(verdicts)}.`, verdicts, exitCode: 1 };

  const changed = changedPairs(before.pairs, pairs);
  const stored = new Map(before.cells.map((line) => [cellKey(line), line]));
  const lines = good.map((cell) => lineOf(cell, changed.has(cell.pair) ? undefined : stored.get(keyOf(cell))));
  writeBaseline(path, {
    pairs: [...others.pairs, ...pairs.map(({ exact, ...pair }) => pair)],
    cells: [...others.cells, ...lines],
  });

  const written = new Map(lines.map((line) => [cellKey(line), line]));
  for (const line of before.cells) {
    const next = written.get(cellKey(line));
    const lost = { pair: line.pair, subject: line.config, outcome: "skipped" } as const;
    if (!next) verdicts.push({ ...lost, verdict: "removed", detail: "in the baseline, but not measured in this run" });
    else if (hasMemory(line) && !hasMemory(next))
      verdicts.push({ ...lost, verdict: "memory dropped", detail: "its figures were for other files" });
  }
  const bare = lines.filter((line) => !hasMemory(line)).length;
  const carried = good.filter((cell) => !measuredMemory(cell)).length - bare;
  const sentences = [
    `Wrote ${counted(lines.length, "cell")} to ${path}.`,
    others.cells.length > 0 && `Kept ${counted(others.cells.length, "cell")} of other pairs.`,
    carried > 0 && `Kept the earlier memory figures of ${counted(carried, "cell")}, which were not measured again.`,
    bare > 0 && `Memory will not be gated in ${counted(bare, "cell")}, since it was not measured.`,
    verdicts.length > 0 && `Left out: ${tally(verdicts)}.`,
  ];
  return { gate: "check", summary: sentences.filter(Boolean).join(" "), verdicts, exitCode: 0 };
}
