/** Parses a spec, such as `dez:hsize=4..32:hstep=1,2`: a name or path, and then any number of `:key=values`. */
import type { About } from "../../algorithms/algorithm.js";
import { checkParam, findParam, type ParamValue } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import { parseAmount } from "../../record/quantities.js";

/** No parameter has more values than this. */
const MAX_VALUES = 100_000;

export interface Spec {
  name: string;
  settings: Map<string, string>;
}

/** The values that a spec gives one parameter. */
export interface Axis {
  key: string;
  values: ParamValue[];
}

export function parseSpec(text: string): Spec {
  // A colon splits only before "key=", so that C:\mine.ts stays whole.
  const [name, ...parts] = text.trim().split(/:(?=\s*[\w-]+\s*=)/);
  if (name === "") throw new InputError(`the spec "${text}" has no name`);
  const settings = new Map<string, string>();
  for (const part of parts) {
    const key = part.slice(0, part.indexOf("=")).trim();
    if (settings.has(key)) throw new InputError(`${text}: ${key} is given twice; list its values with commas`);
    settings.set(key, part.slice(part.indexOf("=") + 1));
  }
  return { name: name.trim(), settings };
}

/** `a..b` counts by one, `a..b+s` by s, and `a..b*f` multiplies by f. */
function expandRange(key: string, text: string): number[] {
  const [, first, last, operator = "+", size = "1"] = /^(.+?)\.\.(.+?)(?:([+*])(.+))?$/.exec(text) ?? [];
  const [from, to, step] = [first, last, size].map((part) => parseAmount(part ?? "") ?? Number.NaN);
  const steps = operator === "+" ? (to - from) / step : Math.log(to / from) / Math.log(step);
  if (!(from <= to && step > (operator === "+" ? 0 : 1) && steps >= 0 && steps < Infinity)) {
    throw new InputError(
      `${key}=${text} is not a range; write it from low to high, as 4..32, 0..100+10 or 256..65536*2`,
    );
  }
  const length = Math.floor(steps + 1e-9) + 1;
  if (length > MAX_VALUES)
    throw new InputError(
      `${key}=${text} has ${length} values, and the limit is ${MAX_VALUES}; add a step, such as +100 or *2`,
    );
  return Array.from({ length }, (_, i) =>
    Number((operator === "+" ? from + i * step : from * step ** i).toPrecision(15)),
  );
}

/** Reads a list of values and ranges, and checks each against the parameter. */
export function parseAxis(about: About, key: string, text: string): Axis {
  const spec = findParam(about, key);
  const values = text.split(",").flatMap((untrimmed): ParamValue[] => {
    const item = untrimmed.trim();
    const listed = spec.values?.find((value) => String(value) === item);
    if (listed !== undefined) return [listed];
    if (typeof spec.default === "number")
      return item.includes("..") ? expandRange(key, item) : [parseAmount(item) ?? item];
    return [typeof spec.default === "boolean" && /^(true|false)$/i.test(item) ? item.toLowerCase() === "true" : item];
  });
  for (const value of values) checkParam(about, key, value);
  return { key, values: [...new Set(values)] };
}

/** Parses all of a spec's settings, and returns them in the order in which the algorithm declares its parameters. */
export function parseAxes(about: About, { settings }: Spec): Axis[] {
  const order = Object.keys(about.params ?? {});
  return [...settings]
    .map(([key, text]) => parseAxis(about, key, text))
    .sort((a, b) => order.indexOf(a.key) - order.indexOf(b.key));
}

export function gridSize(axes: Axis[]): number {
  return axes.reduce((size, { values }) => size * values.length, 1);
}
