/** What all charts share. A chart is a grid of panels, and each panel carries its own rows of data. */
import type { TopLevelSpec } from "vega-lite";
import { oneLine } from "../../files/escape.js";
import type { PairRecord } from "../../record/results.js";
import { whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { notablePairs } from "../analysis/notable-pairs.js";
import { notablePairsNote } from "../text/notable-pairs.js";
import { wrap } from "../text/wrap.js";

export interface Chart {
  /** The file's name. */
  name: string;
  title: string;
  spec: TopLevelSpec;
}

/** A part of a Vega-Lite spec. The tests check each whole spec against the schema. */
export type Fragment = Record<string, unknown>;
export interface Panel {
  title: Fragment;
  width: number;
  height: number | { step: number };
  data: { values: Datum[] };
  layer: Fragment[];
}
export type Datum = Record<string, string | number | boolean | undefined>;

/** The page replaces these three colours with those of its theme. */
export const PAPER = "#ffffff";
export const INK = "#222222";
const GRID = "#e4e4e4";
export const FONT = "DejaVu Sans, Verdana, sans-serif";
const FONT_SIZE = 11;
export const LINE_HEIGHT = 17;

/** The width of a chart that fills its space, unless the page gives it another. */
export const FULL_WIDTH = 880;

/** With more configs or pairs than this, a chart shows a selection and says so. */
export const MAX_CONFIGS = 20;
const MAX_PAIRS = 12;

export const CONFIG = {
  font: FONT,
  aria: false,
  view: { stroke: null },
  concat: { spacing: 28 },
  text: { fontSize: FONT_SIZE, color: INK },
  title: { color: INK, subtitleColor: INK, anchor: "start", fontSize: 12, subtitleFontSize: FONT_SIZE },
  axis: {
    labelColor: INK,
    titleColor: INK,
    domainColor: INK,
    tickColor: INK,
    gridColor: GRID,
    labelFontSize: FONT_SIZE,
    titleFontSize: FONT_SIZE,
    titleFontWeight: "normal",
    labelLimit: 0,
    titleLimit: 0,
    maxExtent: 10_000,
  },
  legend: {
    labelColor: INK,
    titleColor: INK,
    labelFontSize: FONT_SIZE,
    titleFontSize: FONT_SIZE,
    titleFontWeight: "normal",
    labelLimit: 0,
    titleLimit: 0,
  },
};

export function makeChart(
  name: string,
  title: string,
  notes: string[],
  panels: Panel[],
  extra: Fragment = {},
): Chart[] {
  if (panels.length === 0) return [];
  const columns = Number(extra.columns ?? (panels.length === 4 ? 2 : Math.min(3, panels.length)));
  const subtitle = wrap(oneLine(notes.filter(Boolean).join(" ")), columns === 1 && panels[0].width < 600 ? 72 : 120);
  const spec = {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    title: { text: oneLine(title), subtitle, fontSize: 15, offset: 16, subtitlePadding: 6, subtitleLineHeight: 15 },
    background: "white",
    padding: 14,
    concat: panels,
    resolve: { scale: { color: "independent" } },
    ...extra,
    columns,
    config: CONFIG,
  };
  // The round trip drops undefined properties, which the schema does not allow.
  return [{ name, title, spec: JSON.parse(JSON.stringify(spec)) }];
}

export function panel(
  title: string | string[],
  size: [width: number, height: number | { step: number }],
  rows: Datum[],
  layer: Fragment[],
): Panel {
  const [text, ...subtitle] = [title].flat().map(oneLine);
  const heading = { text, subtitle: subtitle.length > 0 ? subtitle : undefined, frame: "group" };
  return { title: heading, width: size[0], height: size[1], data: { values: rows }, layer };
}

/** Returns a layer that draws only the rows that have `field`. Its tooltip is the row's `tip`. */
export function layerOf(field: string, mark: Fragment, encoding: Fragment): Fragment {
  return {
    transform: [{ filter: `isValid(datum.${field})` }],
    mark,
    encoding: { ...encoding, tooltip: { field: "tip" } },
  };
}

export const OWN_COLOUR = { field: "colour", type: "nominal", scale: null };

/** The fields that every row has: what it is about, its colour and its tooltip. */
export function rowOf(
  pair: string | undefined,
  entry: Pick<ConfigResults, "algorithm" | "colour" | "label">,
  detail: string,
): Datum {
  return {
    pair,
    algorithm: entry.algorithm,
    colour: entry.colour,
    tip: oneLine(`${entry.label}${pair === undefined ? "" : ` on ${pair}`}: ${detail}`),
  };
}

/** The pairs and entries that fit in a chart, and the notes that say what does not. */
export function selection(
  dataset: Dataset,
  maxPairs = MAX_PAIRS,
  maxConfigs = MAX_CONFIGS,
): { pairs: PairRecord[]; entries: ConfigResults[]; notes: string[] } {
  const pairs = notablePairs(dataset, maxPairs);
  const entries = dataset.featured(maxConfigs);
  const notes = [
    notablePairsNote(dataset, maxPairs),
    entries.length < dataset.entries.length
      ? `The ${entries.length} smallest of ${whole(dataset.entries.length)} configs, taken from each algorithm in turn.`
      : "",
  ];
  return { pairs, entries, notes };
}
