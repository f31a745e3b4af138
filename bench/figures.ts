/** Reads figures out of a run's results. */
import { parse } from "csv-parse/sync";
import { type Column, METRICS, type Results, resultsCsv } from "../harness/index.js";

/** Returns one column of one cell, and throws if it was not measured. */
export function figure({ cells }: Results, pair: string, label: string, column: Column): number {
  const cell = cells.find((each) => each.pair === pair && each.label === label);
  const value = cell && METRICS[column].of(cell);
  if (value === undefined) throw new Error(`no ${column} for ${label} on ${pair}: ${cell?.message}`);
  return value;
}

/** A cell's time divided by the reference's, with its 95% interval. */
export interface TimeRatio {
  pair: string;
  label: string;
  value: number;
  low: number;
  high: number;
}

/** Returns the time ratio of every cell but the reference's own, and throws if one has no interval. */
export function timeRatios(results: Results, phase: "encode" | "decode"): TimeRatio[] {
  const rows = parse<Record<string, string>>(resultsCsv(results), { columns: true, bom: true });
  return rows
    .filter(({ config, reference }) => config !== reference)
    .map((row) => {
      const { pair, label, message } = row;
      const read = (column: string): number => {
        if (!row[column]) throw new Error(`no ${column} for ${label} on ${pair}: ${message}`);
        return Number(row[column]);
      };
      const column = `${phase}_ratio`;
      return { pair, label, value: read(column), low: read(`${column}_low`), high: read(`${column}_high`) };
    });
}
