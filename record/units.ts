/** Formats numbers as text, the same way in every locale. */

import type { Estimate } from "../statistics/intervals.js";

/** Each is made on first use, because the first takes 20 ms, which every worker would otherwise pay. */
const formats: Intl.NumberFormat[] = [];

export function whole(value: number): string {
  formats[0] ??= new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
  return formats[0].format(value);
}

export function significant(value: number, digits: 1 | 2 | 3 = 3): string {
  formats[digits] ??= new Intl.NumberFormat("en-US", {
    minimumSignificantDigits: digits,
    maximumSignificantDigits: digits,
  });
  return formats[digits].format(value);
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function binarySize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return power === 0
    ? `${whole(bytes)} B`
    : `${significant(bytes / 1024 ** power)} ${["KiB", "MiB", "GiB"][power - 1]}`;
}

/**
 * Formats a time or a ratio with its interval, such as "1.51 ±8%", using no more digits than the interval supports. A
 * wide interval is too lopsided for ±, so it is written as a factor.
 */
export function timeWithMargin({ value, high }: Estimate, unit = "", threeDigitsBelow = 0.03): string {
  if (high === undefined) return significant(value, 2) + unit;
  const margin = high / value - 1;
  const spread = margin < 0.3 ? `±${Math.ceil(margin * 100)}%` : `×/÷${significant(1 + margin, 2)}`;
  return `${significant(value, margin < threeDigitsBelow ? 3 : 2)}${unit} ${spread}`;
}

/**
 * Formats a ratio as "0.84 (0.78 to 0.90)". The bounds are rounded outward, so that an interval that includes 1 never
 * seems to exclude it.
 */
export function ratioWithInterval({ value, low, high }: Estimate, unit = "", intervalLabel = ""): string {
  if (low === undefined || high === undefined) return significant(value) + unit;
  const digits = high / low < 1.5 || (low < 2 && high > 0.95 && high / low < 4) ? 3 : 2;
  const outward = (bound: number, round: (value: number) => number): string => {
    const step = 10 ** (Math.floor(Math.log10(bound)) - digits + 1);
    return significant(round(Number((bound / step).toPrecision(12))) * step, digits);
  };
  if (!(high / low < 1e6)) return `${significant(value, digits)}${unit} (no useful interval)`;
  return `${significant(value, digits)}${unit} (${intervalLabel}${outward(low, Math.floor)} to ${outward(high, Math.ceil)})`;
}

export function duration(ms: number): string {
  const seconds = Math.max(1, ms / 1000);
  if (seconds < 100) return `${whole(seconds)} s`;
  return seconds < 6000 ? `${whole(seconds / 60)} min` : `${significant(seconds / 3600, 2)} h`;
}

/** A change from one value to another, such as "+12%". */
export function change(from: number, to: number): string {
  if (from === to) return "0%";
  return from === 0 ? "up from 0" : `${to > from ? "+" : "-"}${significant(Math.abs(to / from - 1) * 100, 2)}%`;
}

/** Joins names into a list such as "a, b and 3 more". */
export function listed(names: string[], most = 6): string {
  const shown = names.length > most ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}
