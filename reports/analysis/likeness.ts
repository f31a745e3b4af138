/** What may be set against what, and how finely. */
import { type Column, isResident, METRICS, PEAK_FLOOR, setsProcessesApart } from "../../record/metrics.js";
import type { Cell } from "../../record/results.js";

export type Kinship = "all" | "calls" | "processes" | "plain" | "compressing";

/** Configs are comparable in a column only where this is the same: no call with a process, no raw size with a compressed one. */
export function kinshipOf(column: Column, { process, compresses }: { process: boolean; compresses: boolean }): Kinship {
  if (column === "patch_bytes") return compresses ? "compressing" : "plain";
  if (!setsProcessesApart(column)) return "all";
  return process ? "processes" : "calls";
}

const TIME_FLOOR_MS = { call: 0.001, process: 10 };
const ALLOCATION_FLOOR = 2 ** 15;

/** Below this, a figure is the instrument's and not the contender's. A count has none, but 0 has no ratio. */
export function floorOf(column: Column, { timing }: Pick<Cell, "timing">): number {
  const { pass } = METRICS[column];
  if (pass === "time") return TIME_FLOOR_MS[timing];
  if (pass === "memory") return isResident(column) ? PEAK_FLOOR : ALLOCATION_FLOOR;
  return 1;
}

export function isBelowFloor(column: Column, cell: Cell): boolean {
  const { pass, of } = METRICS[column];
  return (pass === "time" || pass === "memory") && (of(cell) ?? Infinity) < floorOf(column, cell);
}

export function anyBelowFloor(column: Column, cells: Cell[]): boolean {
  return cells.some((cell) => isBelowFloor(column, cell));
}

/** A figure as it goes into ratios: raised to its floor. */
export function floored(column: Column, cell: Cell): number | undefined {
  const value = METRICS[column].of(cell);
  return value === undefined ? undefined : Math.max(value, floorOf(column, cell));
}

/** The share by which figures of each pass repeat, where there is no interval to go by. */
const RESOLUTION = { size: 1e-12, instructions: 0.002, memory: 0.02, time: 0.1 };

export function areAlike(column: Column, a: number, b: number): boolean {
  const slack = isResident(column) ? PEAK_FLOOR / 4 : 0;
  return Math.abs(a - b) <= Math.max(slack, Math.min(a, b) * RESOLUTION[METRICS[column].pass]);
}
