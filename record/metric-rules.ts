/** Applies the rules in the table of metrics: which configs may be compared, and how small a difference counts. */
import { type Column, METRICS } from "./metrics.js";
import type { Cell, Round } from "./results.js";

/** Two configs may be compared in a column only if they are in the same class. */
export type ComparisonClass = "all" | "calls" | "processes" | "plain" | "compressing";

/** Whether a call's value in this column may not be compared with a whole process's. */
export function setsProcessesApart(column: Column): boolean {
  return METRICS[column].comparableAmong === "same timing";
}

/** Whether a format that compresses its own patch may not be compared in this column with one that does not. */
export function setsCompressingApart(column: Column): boolean {
  return METRICS[column].comparableAmong === "same compression";
}

export function comparisonClassOf(column: Column, config: { process: boolean; compresses: boolean }): ComparisonClass {
  if (setsCompressingApart(column)) return config.compresses ? "compressing" : "plain";
  if (setsProcessesApart(column)) return config.process ? "processes" : "calls";
  return "all";
}

export function isBelowResolution(column: Column, cell: Cell): boolean {
  const { of, resolution } = METRICS[column];
  return (of(cell) ?? Infinity) < resolution(cell);
}

export function anyBelowResolution(column: Column, cells: Cell[]): boolean {
  return cells.some((cell) => isBelowResolution(column, cell));
}

/**
 * Returns a cell's value as it is used in rankings and ratios. A value below the resolution counts as the resolution.
 * An exact 0 counts as 1, because 0 has no ratio and no logarithm.
 */
export function rankedValue(column: Column, cell: Cell): number | undefined {
  const { of, resolution } = METRICS[column];
  const value = of(cell);
  return value === undefined ? undefined : Math.max(value, resolution(cell) || 1);
}

/** Whether two values, which come from `cells`, are too close to tell apart, where there is no interval to decide it. */
export function valuesTie(column: Column, a: number, b: number, cells: Cell[]): boolean {
  const { share, amount: amountOf } = METRICS[column].tie;
  const amount = cells.reduce((most, cell) => Math.max(most, amountOf?.(cell) ?? 0), 0);
  return Math.abs(a - b) <= Math.max(amount, Math.min(a, b) * share);
}

/** The rounds that a time column comes from. The first call and the processor time go with the plain rounds. */
export function roundsOf(column: Column, cell: Cell): Round[] {
  const { rounds, phase = "encode" } = METRICS[column];
  return rounds?.(cell) ?? cell[phase]?.rounds ?? [];
}

/** The two sets of columns in which a size and its times belong to the same bytes. */
export const AS_WRITTEN = { size: "patch_bytes", encode: "encode_ms", decode: "decode_ms" } as const;
export const AS_SENT = { size: "sent_bytes", encode: "sent_encode_ms", decode: "sent_decode_ms" } as const;
export type MatchingColumns = typeof AS_WRITTEN | typeof AS_SENT;
