/** Names the metrics that reports lead with, and writes their values in plain units. */

import { AS_SENT } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { hasCompressor } from "../../record/results.js";
import { binarySize, counted, timeText, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { competitorsOf } from "../analysis/standings.js";
import { isOverallApproximate, overallOf } from "../analysis/totals.js";

/** Such as "Brotli 9". Undefined if the run had no compressor. */
export function compressorName({ results: { settings } }: Dataset): string | undefined {
  return hasCompressor(settings) ? settings.compressor?.replace(/ (quality|level)/, "") : undefined;
}

const TITLES = {
  sent_bytes: "Patch size",
  patch_bytes: "Patch size",
  encode_ms: "Encode time",
  sent_encode_ms: "Encode time",
  decode_ms: "Decode time",
  sent_decode_ms: "Decode time",
  encode_footprint_bytes: "Memory to encode",
  decode_footprint_bytes: "Memory to decode",
} satisfies Partial<Record<Column, string>>;
export type MainColumn = keyof typeof TITLES;

/** The main columns that a run has. Without a compressor, a value as sent would only repeat the one as written. */
export function mainColumnsOf(dataset: Dataset): MainColumn[] {
  const repeats: Column[] = compressorName(dataset) ? [] : ["patch_bytes", "sent_encode_ms", "sent_decode_ms"];
  const untimed: Column[] = dataset.matching === AS_SENT ? [] : [AS_SENT.encode, AS_SENT.decode];
  const isMeasured = (column: Column): boolean =>
    competitorsOf(dataset).some((entry) => overallOf(dataset, column, entry) !== undefined);
  return (Object.keys(TITLES) as MainColumn[]).filter(
    (column) => ![...repeats, ...untimed].includes(column) && isMeasured(column),
  );
}

/** Such as "Encode time with Brotli 9". */
export function titleOf(dataset: Dataset, column: MainColumn): string {
  const compressor = compressorName(dataset);
  if (compressor && METRICS[column].withCompressor) return `${TITLES[column]} with ${compressor}`;
  return compressor && column === "patch_bytes" ? "Patch size as written" : TITLES[column];
}

/** A value with its unit. An exact size has none, because a heading usually names it. */
export function amountText(column: Column, value: number): string {
  const { unit, showsRounded } = METRICS[column];
  if (unit === "ms") return timeText(value);
  return showsRounded ? binarySize(value) : whole(value);
}

export function amountWithUnit(column: Column, value: number): string {
  return METRICS[column].pass === "size" ? counted(value, "byte") : amountText(column, value);
}

/** A config's value over all the pairs, with "about" if that is not exact. Empty if it has none. */
export function overallText(dataset: Dataset, column: Column, entry: ConfigResults): string {
  const value = overallOf(dataset, column, entry);
  if (value === undefined) return "";
  return (isOverallApproximate(dataset, column, entry) ? "about " : "") + amountText(column, value);
}

/** Says how the values on several pairs became one. */
export function overallNote(dataset: Dataset, columns: Column[]): string {
  if (dataset.common.length < 2) return "";
  const has = (pass: string): boolean => columns.some((column) => METRICS[column].pass === pass);
  const summed = has("time") ? (has("size") ? "Sizes and times" : "Times") : has("size") && "Sizes";
  return [
    summed && `${summed} are totals over the ${counted(dataset.common.length, "pair")}.`,
    has("memory") && "Memory is the most on any pair.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** Such as "6 configs on 3 pairs, with 84,632 bytes of new files". */
export function runSummary({ entries, pairs }: Dataset): string {
  const bytes = pairs.reduce((sum, pair) => sum + pair.new.bytes, 0);
  const where =
    pairs.length === 1
      ? `the pair ${pairs[0].name}, whose new version has`
      : `${counted(pairs.length, "pair")}, whose new versions have`;
  return `${counted(entries.length, "config")} on ${where} ${counted(bytes, "byte")}`;
}
