const BYTES: Record<string, number> = {
  "": 1,
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  k: 2 ** 10,
  m: 2 ** 20,
  g: 2 ** 30,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
};
const MILLISECONDS: Record<string, number> = { "": 1, us: 1e-3, µs: 1e-3, ms: 1, s: 1e3 };

function parse(text: string, units: Record<string, number>): number | undefined {
  const [, number, unit = ""] =
    /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\D*)$/.exec(text.trim().toLowerCase()) ?? [];
  return number && Object.hasOwn(units, unit) ? Number(number) * units[unit] : undefined;
}

/** The unit of a valid size or time in its usual spelling, such as "KiB" for "64k". Empty if it has none. */
export function unitOf(text: string): string {
  const unit = /[a-zµ]*$/.exec(text.trim().toLowerCase())?.[0] ?? "";
  if (/^[kmg]/.test(unit) && unit !== "ms") return unit[0].toUpperCase() + (unit[1] === "b" ? "B" : "iB");
  return unit === "b" ? "bytes" : unit;
}

/** Parses a plain number, or a size such as 64KiB or 1.5MB. */
export const parseAmount = (text: string): number | undefined => parse(text, BYTES);

/** Parses a time such as 20, 20ms or 1.5s into milliseconds. */
export const parseTime = (text: string): number | undefined => parse(text, MILLISECONDS);
