import { existsSync } from "node:fs";
import { METRICS } from "../../reports/metrics.js";
import { type Cell, cellKey } from "../../reports/results.js";
import { change, counted, whole } from "../../reports/units.js";
import { type GateResult, tally, type Verdict } from "../../reports/verdicts.js";
import { planStudy, type Selection, withStudy } from "../study/study.js";
import { type Baseline, type BaselineCell, GATED, type Gated, readBaseline, writeBaseline } from "./baseline.js";

export interface Tolerances {
  /** Percent by which a patch may grow. Default: 0. */
  sizeTolerance?: number;
  /** Percent by which memory may grow, on top of a fixed slack. Default: 20. */
  memoryTolerance?: number;
}

export interface CheckOptions extends Selection, Tolerances {
  /** Default: `deltabench-baseline.json`. */
  baseline?: string;
  update?: boolean;
}

export const CHECK_DEFAULTS = { baseline: "deltabench-baseline.json", sizeTolerance: 0, memoryTolerance: 20 };
/** Memory figures move by about this much with the allocator and the version of Node, whatever their size. */
const SLACK = { peak: 2 * 2 ** 20, alloc: 128 * 2 ** 10 };

/** 1 if a figure has grown past its tolerance, -1 if it has shrunk as far, and 0 otherwise. */
function drift(column: Gated, was: number | undefined, is: number | undefined, tolerances: Tolerances): number {
  if (was === undefined || is === undefined) return 0;
  const { sizeTolerance = CHECK_DEFAULTS.sizeTolerance, memoryTolerance = CHECK_DEFAULTS.memoryTolerance } = tolerances;
  const isSize = column === "patch_bytes";
  const ceiling = (value: number): number =>
    value * (1 + (isSize ? sizeTolerance : memoryTolerance) / 100) +
    (isSize ? 0 : column.includes("peak") ? SLACK.peak : SLACK.alloc);
  return is > ceiling(was) ? 1 : was > ceiling(is) ? -1 : 0;
}

const keyOf = ({ pair, label }: Cell): string => cellKey({ pair, config: label });

function judgeCell(
  cell: Cell,
  stored: BaselineCell | undefined,
  changed: boolean,
  tolerances: Tolerances,
): Omit<Verdict, "pair" | "subject"> {
  if (cell.status === "unavailable" && !stored)
    return { verdict: "unavailable", detail: cell.message ?? "", outcome: "skipped" };
  if (cell.status !== "ok") return { verdict: "failed", detail: `${cell.status}: ${cell.message}`, outcome: "failed" };
  if (!stored) return { verdict: "new", detail: "not in the baseline", outcome: "skipped" };
  if (changed)
    return { verdict: "changed inputs", detail: "the pair's files are not those of the baseline", outcome: "error" };
  const moved = (direction: number): string[] =>
    GATED.flatMap((column) => {
      const [was = 0, is = 0] = [stored[column], METRICS[column].of(cell)];
      const matches = drift(column, stored[column], METRICS[column].of(cell), tolerances) === direction;
      return matches ? [`${column} from ${whole(was)} to ${whole(is)} (${change(was, is)})`] : [];
    });
  if (moved(1).length > 0) return { verdict: "regressed", detail: moved(1).join("; "), outcome: "failed" };
  return { verdict: moved(-1).length > 0 ? "improved" : "unchanged", detail: moved(-1).join("; "), outcome: "passed" };
}

export function judge(baseline: Baseline, pairs: Baseline["pairs"], cells: Cell[], tolerances: Tolerances): GateResult {
  const stored = new Map(baseline.cells.map((cell) => [cellKey(cell), cell]));
  const inputs = new Map(baseline.pairs.map((pair) => [pair.pair, pair.old + pair.new]));
  const changed = new Set(
    pairs.filter((pair) => inputs.get(pair.pair) !== pair.old + pair.new).map(({ pair }) => pair),
  );
  const measured = new Set(cells.map(keyOf));
  const verdicts: Verdict[] = [
    ...cells.map((cell) => ({
      pair: cell.pair,
      subject: cell.label,
      ...judgeCell(cell, stored.get(keyOf(cell)), changed.has(cell.pair), tolerances),
    })),
    ...baseline.cells
      .filter((cell) => !measured.has(cellKey(cell)))
      .map(
        ({ pair, config }): Verdict => ({
          pair,
          subject: config,
          verdict: "vanished",
          detail: "in the baseline, but not in this run",
          outcome: "failed",
        }),
      ),
  ];
  const has = (outcome: Verdict["outcome"]): boolean => verdicts.some((each) => each.outcome === outcome);
  const exitCode = has("failed") ? 1 : has("error") || !has("passed") ? 2 : 0;
  const worthUpdating = verdicts.some(({ verdict }) => verdict === "improved" || verdict === "new");
  const advice =
    exitCode > 0
      ? " If this is intended, record it with --update."
      : worthUpdating
        ? " Record this with --update."
        : "";
  return {
    gate: "check",
    summary: `${["Passed", "Failed", "Not comparable"][exitCode]}: ${tally(verdicts)}.${advice}`,
    verdicts,
    exitCode,
  };
}

function update(
  path: string,
  before: Baseline | undefined,
  pairs: Baseline["pairs"],
  cells: Cell[],
  tolerances: Tolerances,
): GateResult {
  const verdicts = judge({ formatVersion: 1, pairs, cells: [] }, pairs, cells, tolerances).verdicts.filter(
    ({ verdict }) => verdict !== "new",
  );
  const good = cells.filter(({ status }) => status === "ok");
  if (good.length === 0 || verdicts.some(({ outcome }) => outcome === "failed")) {
    return { gate: "check", summary: `${path} was not written: ${tally(verdicts)}.`, verdicts, exitCode: 1 };
  }
  const stored = new Map(before?.cells.map((cell) => [cellKey(cell), cell]));
  const lines = good.map((cell) => {
    const line: BaselineCell = { pair: cell.pair, config: cell.label, patch_bytes: cell.patchBytes ?? 0 };
    for (const column of GATED.filter((each) => each !== "patch_bytes")) {
      const [was, is] = [stored.get(keyOf(cell))?.[column], METRICS[column].of(cell)];
      // A memory figure that has barely moved stays as it was, so that the diff shows only real changes.
      line[column] = is !== undefined && drift(column, was, is, { memoryTolerance: 0 }) === 0 ? (was ?? is) : is;
    }
    return line;
  });
  writeBaseline(path, { pairs, cells: lines });
  return { gate: "check", summary: `Wrote ${counted(lines.length, "cell")} to ${path}.`, verdicts, exitCode: 0 };
}

/** Gates patch sizes and memory against a baseline file, or with `update` writes that file. */
export async function check(options: CheckOptions = {}): Promise<GateResult> {
  const path = options.baseline ?? CHECK_DEFAULTS.baseline;
  const before = options.update && !existsSync(path) ? undefined : readBaseline(path);
  return withStudy(options, async (study) => {
    const { trials } = await planStudy(study);
    const wantsMemory =
      options.update ||
      before?.cells.some((cell) => GATED.some((column) => column !== "patch_bytes" && column in cell));
    await study.lab.measure(trials, { rounds: 0, memory: !study.settings.sizesOnly && wantsMemory === true });
    const cells = trials.flatMap((trial) => trial.cell ?? []);
    const pairs = study.pairs.map((pair) => ({ pair: pair.name, old: pair.old.sha256, new: pair.new.sha256 }));
    return before && !options.update
      ? judge(before, pairs, cells, options)
      : update(path, before, pairs, cells, options);
  });
}
