import type { Fragment } from "./chart.js";

export interface LogAxis {
  /** The encoding of a field on this axis. */
  of(field: string): Fragment;
  /** The value that lies a fraction of the way along it. */
  at(fraction: number): number;
}

function extent(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** Returns round numbers within a range, as closely spaced as possible without exceeding `most` of them. */
function ticks(low: number, high: number, most: number): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => first + i);
  const series = (steps: number[], stride = 1): number[] =>
    decades
      .filter((power) => power % stride === 0)
      .flatMap((power) => steps.map((step) => Number(`${step}e${power}`)))
      .filter((tick) => tick >= low && tick <= high);
  const choices = [
    series([1, 1.5, 2, 3, 5, 7]),
    series([1, 2, 5]),
    series([1, 3]),
    series([1]),
    series([1], 2),
    series([1], 3),
  ];
  return choices.find((choice) => choice.length <= most) ?? series([1], 6);
}

/** Large counts get an SI prefix. Anything that can be a fraction is written out, since "500m ms" would mislead. */
export type NumberStyle = "si" | "plain";
export const FORMATS = { si: "~s", plain: ",~r" };

/**
 * Returns a log axis whose title says that it is one, with few enough ticks that their labels cannot collide. It spans
 * at least a factor of 2.5, so that it has at least two ticks.
 */
export function logAxis(title: string, values: number[], style: NumberStyle, most = 4): LogAxis {
  const [min, max] = extent(values.length > 0 ? values : [1]);
  const margin = Math.max((max / min) ** 0.06, Math.sqrt(2.5 / (max / min)));
  const [low, high] = [min / margin, max * margin];
  return axisOver(title, [low, high], ticks(low, high, most), style);
}

function axisOver(title: string, [low, high]: number[], values: number[], style: NumberStyle): LogAxis {
  const axis = {
    title: `${title}, log scale`,
    values,
    labelExpr: `format(datum.value, '${FORMATS[style]}')`,
    labelOverlap: false,
    labelFlush: false,
    grid: true,
  };
  return {
    of: (field) => ({
      field,
      type: "quantitative",
      scale: { type: "log", domain: [low, high], nice: false, clamp: true },
      axis,
    }),
    at: (fraction) => low * (high / low) ** fraction,
  };
}

const RATIO_STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5];

/**
 * Returns a log axis that includes 1 and is just wide enough for the ratios. Values outside it are drawn at its edge.
 */
export function ratioAxis(title: string, ratios: number[], most = 5): LogAxis {
  const [min, max] = extent([1, ...ratios]);
  const margin = Math.max((max / min) ** 0.06, 1.02);
  const [low, high] = [min / margin, max * margin];
  const multiples = (step: number): number[] => {
    const [first, last] = [Math.ceil(low / step), Math.floor(high / step)];
    return Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toFixed(2)));
  };
  const even = high / low < 3 ? RATIO_STEPS.map(multiples).find(({ length }) => length <= most) : undefined;
  return axisOver(title, [low, high], even ?? ticks(low, high, most), "plain");
}

/** An axis of names, in the order given. */
export function nameAxis(field: string, names: string[], axis: Fragment = {}): Fragment {
  return {
    field,
    type: "nominal",
    sort: names,
    axis: { title: null, ticks: false, domain: false, labelPadding: 6, ...axis },
  };
}

/** Like `nameAxis`, with a line between rows, for rows that hold several marks each. */
export function bandAxis(field: string, names: string[]): Fragment {
  return { ...nameAxis(field, names, { grid: true, tickBand: "extent" }), scale: { type: "band", padding: 0 } };
}

export interface PlacedAxis extends LogAxis {
  /** How far along it a value lies, from 0 to 1. */
  fractionOf(value: number): number;
}

/** An axis just wide enough for the values and their labels. It is logarithmic only if they differ by a large factor. */
export function fittedAxis(title: string, values: number[], style: NumberStyle, most: number): PlacedAxis {
  const [min, max] = extent(values);
  if (max / min > 5) {
    const margin = (max / min) ** 0.1;
    const [low, high] = [min / margin, max * margin];
    const fractionOf = (value: number): number => Math.log(value / low) / Math.log(high / low);
    return { ...axisOver(title, [low, high], ticks(low, high, most), style), fractionOf };
  }
  const margin = Math.max(0.14 * (max - min), 0.01 * max);
  const [low, high] = [Math.max(0, min - margin), max + margin];
  const axis = { title, tickCount: most - 1, labelExpr: `format(datum.value, '${FORMATS[style]}')`, labelFlush: false };
  return {
    of: (field) => ({ field, type: "quantitative", scale: { domain: [low, high], nice: false, zero: false }, axis }),
    at: (fraction) => low + fraction * (high - low),
    fractionOf: (value) => (value - low) / (high - low),
  };
}
