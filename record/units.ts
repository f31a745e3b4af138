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

/** A measured time, such as "0.23 ms" or "1.2 s". */
export function timeText(ms: number): string {
  if (ms >= 99_500) return `${whole(ms / 1000)} s`;
  return ms >= 995 ? `${significant(ms / 1000, 2)} s` : `${significant(ms, 2)} ms`;
}

/** Puts a ratio into words: "4.3% larger", "16% smaller", or from 2 up "2.1 times as large". */
export function difference(ratio: number, [less, more, multiple] = ["smaller", "larger", "as large"]): string {
  if (ratio >= 1.995) return `${significant(ratio, 2)} times ${multiple}`;
  const percent = 100 * Math.abs(ratio - 1);
  return `${percent >= 99.5 ? "over 99" : significant(percent, 2)}% ${ratio < 1 ? less : more}`;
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
