/** The figures that `check` gates, and how far each may move. A metric's own rule is in record/metrics.ts. */
import { MiB } from "../../../algorithms/algorithm.js";
import type { GatedColumn, GateRule, Metric } from "../../../record/metrics.js";
import { DEFAULT_TOLERANCES, GATED_COLUMNS, METRICS } from "../../../record/metrics.js";
import type { Cell } from "../../../record/results.js";
import { PHASES } from "../../../record/results.js";

export interface Tolerances {
  /** Percent by which a patch may grow. Default: 0. */
  sizeTolerance?: number;
  /** Percent by which memory may grow, on top of a fixed slack. Default: 20. */
  memoryTolerance?: number;
  /** Percent by which a count of instructions may grow. Default: 1. */
  instructionTolerance?: number;
}

/** Figures of one kind come from one pass, and depend on the same things. */
export const KINDS = ["size", "compressed", "memory", "instruction"] as const;
export type Kind = GateRule["kind"];
/** Describes what each kind was measured with, such as the version of Node. Two figures are comparable only if this is equal. */
export type Setup = Partial<Record<Kind, string>>;

/** A value that the baseline stores. Most are metrics that have a gate rule. */
type GatedFigure = GateRule & Pick<Metric, "of" | "phase">;

/** The contender is loaded once for each phase. The smaller of the two readings has less noise in it. */
function memoryAtImport(field: "loadBytes" | "loadAllocBytes"): GatedFigure {
  const of = ({ encode, decode }: Cell): number | undefined => {
    const readings = [encode, decode].flatMap((phase) => phase?.memory?.[field] ?? []);
    return readings.length > 0 ? Math.min(...readings) : undefined;
  };
  return { kind: "memory", title: "memory at import", slack: 2 * MiB, of };
}

const GATED_METRICS = Object.fromEntries(
  GATED_COLUMNS.map((column): [GatedColumn, GatedFigure] => {
    const { gate, of, phase } = METRICS[column];
    return [column, { ...gate, of, phase }];
  }),
) as Record<GatedColumn, GatedFigure>;

/** The memory at import is gated, but is not a column of results.csv. */
export const FIGURES = {
  ...GATED_METRICS,
  load_bytes: memoryAtImport("loadBytes"),
  load_alloc_bytes: memoryAtImport("loadAllocBytes"),
};
export type Gated = keyof typeof FIGURES;

/** Every gated figure, in the order of a line of the baseline: by kind, and then by phase. */
export const GATED = KINDS.flatMap((kind) =>
  [...PHASES, undefined].flatMap((phase) =>
    (Object.keys(FIGURES) as Gated[]).filter((name) => FIGURES[name].kind === kind && FIGURES[name].phase === phase),
  ),
);
export const figuresOfKind = (kind: Kind): Gated[] => GATED.filter((column) => FIGURES[column].kind === kind);

const NAMES: Partial<Record<Gated, string>> = {
  compressed_bytes: "compressed patch",
  encode_footprint_bytes: "memory to encode",
  decode_footprint_bytes: "memory to decode",
  encode_alloc_bytes: "encode allocation",
  decode_alloc_bytes: "decode allocation",
  load_bytes: "memory at import",
  load_alloc_bytes: "allocation at import",
};

/** What a verdict calls one figure. */
export const figureName = (column: Gated): string =>
  NAMES[column] ?? METRICS[column as GatedColumn].title.toLowerCase();

export const isCounted = (column: Gated, cell: Cell): boolean => FIGURES[column].counted?.isCounted(cell) ?? false;

/** The slack for comparing a cell's figure with a line of the baseline, whose counted figures are `counted`. */
export function memorySlack(column: Gated, cell: Cell, counted: Gated[] = []): number | undefined {
  return counted.includes(column) && isCounted(column, cell) ? FIGURES[column].counted?.slack : undefined;
}

/** 1 if a figure has grown past its tolerance, -1 if it has shrunk as far, and 0 otherwise. */
export function drift(
  column: Gated,
  was: number,
  is: number,
  tolerances: Tolerances,
  slack = FIGURES[column].slack,
): number {
  const { kind } = FIGURES[column];
  const option = kind === "compressed" ? "sizeTolerance" : (`${kind}Tolerance` as const);
  const percent = tolerances[option] ?? DEFAULT_TOLERANCES[option];
  const ceiling = (value: number): number => value * (1 + percent / 100) + slack;
  return is > ceiling(was) ? 1 : was > ceiling(is) ? -1 : 0;
}
