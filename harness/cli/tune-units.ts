/** Names `tune`'s columns in plain words, and writes their values in the units that the limits were typed in. */
import { type Column, METRICS } from "../../record/metrics.js";
import { binarySize, counted, timeText, whole } from "../../record/units.js";
import type { Limit } from "../commands/tune/goal.js";

const NAMES: Partial<Record<Column, string>> = {
  patch_bytes: "patch size",
  compressed_bytes: "compressed size",
  signature_bytes: "signature size",
  sent_bytes: "size as sent",
  encode_ms: "encode time",
  decode_ms: "decode time",
  encode_first_ms: "first encode time",
  decode_first_ms: "first decode time",
  sent_encode_ms: "time to encode and compress",
  sent_decode_ms: "time to decompress and decode",
  encode_footprint_bytes: "memory to encode",
  decode_footprint_bytes: "memory to decode",
  encode_peak_bytes: "encode peak memory",
  decode_peak_bytes: "decode peak memory",
  encode_alloc_bytes: "memory allocated to encode",
  decode_alloc_bytes: "memory allocated to decode",
};

export const nameOf = (column: Column): string => NAMES[column] ?? METRICS[column].title.toLowerCase();

function inUnit(value: number, { unit, unitSize }: Limit, digits: number): string {
  const amount = value / unitSize;
  if (unit === "bytes") return counted(value, "byte");
  const wholeDigits = Math.floor(Math.log10(Math.max(1, amount))) + 1;
  const maximumSignificantDigits = Math.min(21, Math.max(digits, wholeDigits));
  return `${amount.toLocaleString("en-US", { maximumSignificantDigits })} ${unit}`.trimEnd();
}

export const limitAmount = (limit: Limit): string => inUnit(limit.limit, limit, 12);

/**
 * Uses the unit of the column's own limit, or else of a limit on the same kind of figure. A value near its limit gets
 * more digits, so that rounding never puts it on the limit or on the wrong side.
 */
export function amountIn(limits: Limit[], column: Column, value: number): string {
  const { pass } = METRICS[column];
  const own = limits.filter((limit) => limit.column === column);
  const typed = own[0] ?? limits.find((limit) => METRICS[limit.column].pass === pass);
  if (!typed)
    return {
      size: counted(value, "byte"),
      time: timeText(value),
      memory: binarySize(value),
      instructions: whole(value),
    }[pass];
  const misleads = (digits: number): boolean => {
    const shown = Number((value / typed.unitSize).toPrecision(digits));
    return own.some(({ limit }) => Math.sign(shown - limit / typed.unitSize) !== Math.sign(value - limit));
  };
  let digits = pass === "time" ? 2 : 3;
  while (digits < 12 && misleads(digits)) digits++;
  return inUnit(value, typed, digits);
}
