/**
 * The figures for a paper. Each is a single panel, and the text that the page puts above a chart goes in the caption.
 */
import type { TopLevelSpec } from "vega-lite";
import { oneLine } from "../../files/escape.js";
import { METRICS } from "../../record/metrics.js";
import type { Dataset } from "../analysis/dataset.js";
import { profilesOf } from "../analysis/profiles.js";
import { bandAxis } from "../charts/axes.js";
import { CONFIG, type Fragment, INK, layerOf, type Panel, panel } from "../charts/chart.js";
import { footprintResolutionNote, timeResolutionNote } from "../charts/notes.js";
import { PROFILE_KEY, profilePanel } from "../charts/profile.js";
import { RATIOS_KEY, ratiosPanel } from "../charts/ratios.js";
import type { ChartSeries } from "../charts/series.js";
import { chartSeriesOf } from "../charts/series.js";
import { MAX_SERIES, seriesStyle } from "../charts/series-style.js";
import {
  axisOfDots,
  FOOTPRINTS,
  kindDots,
  SUMMARISED,
  type Summarised,
  summaryKey,
  summaryPanel,
  UNCORRECTED,
} from "../charts/summary.js";
import { coverage } from "../text/caveats.js";

export interface PaperFigure {
  name: string;
  spec: TopLevelSpec;
  caption: string;
}

/** Scaled to one column of a paper, this width makes the charts' 11-pixel type 7.3 points. */
const WIDTH = 356;
const [LONGEST_NAME, LONGEST_PAIR] = [22, 32];
/** The Latin, Greek and Cyrillic that the bundled font has. */
const PRINTABLE = /^[ -~\u00a0-\u024f\u0391-\u03c9\u0400-\u04ff]*$/;
const FILES: Record<Summarised, string> = {
  patch_bytes: "summary",
  sent_bytes: "summary",
  sent_encode_ms: "encode-time",
  sent_decode_ms: "decode-time",
  encode_ms: "encode-time",
  decode_ms: "decode-time",
  encode_footprint_bytes: "encode-memory",
  decode_footprint_bytes: "decode-memory",
};

/** A name that is too long for a column, or that the font cannot show, becomes a number that the caption explains. */
class Names {
  private readonly numbered: string[] = [];

  readonly of = (text: string, longest = LONGEST_NAME): string => {
    const name = oneLine(text);
    if (name.length <= longest && PRINTABLE.test(name)) return name;
    if (!this.numbered.includes(name)) this.numbered.push(name);
    const start = /^[ -~]{0,16}/.exec(name)?.[0];
    return `${start}… [${this.numbered.indexOf(name) + 1}]`;
  };

  key(): string[] {
    return this.numbered.map((name, i) => `[${i + 1}] is ${name}.`);
  }
}

function specOf({ data, layer, height: given }: Panel): TopLevelSpec {
  // Vega-Lite warns of a height in steps when it fits the width.
  const rows = new Set(data.values.map(({ row, label }) => row ?? label)).size;
  const height = typeof given === "number" ? given : given.step * rows;
  const autosize = { type: "fit-x", contains: "padding" };
  return JSON.parse(JSON.stringify({ width: WIDTH, height, autosize, padding: 3, data, layer, config: CONFIG }));
}

type Drawing = { drawn: Panel; caption: string[] } | undefined;

function figure(
  dataset: Dataset,
  name: string,
  limit: number,
  draw: (series: ChartSeries, names: Names) => Drawing,
): PaperFigure[] {
  const names = new Names();
  const series: ChartSeries = { ...chartSeriesOf(dataset, limit), nameOf: ({ label }) => names.of(label) };
  const drawing = draw(series, names);
  if (!drawing) return [];
  const caption = [...drawing.caption, ...series.notes, ...names.key()].filter(Boolean).join(" ");
  return [{ name, spec: specOf(drawing.drawn), caption }];
}

const against = (dataset: Dataset, what: string): string => `${what}, as a ratio to ${dataset.reference?.label}.`;

function summaryDrawing(dataset: Dataset, column: Summarised, series: ChartSeries): Drawing {
  const whole = summaryPanel(dataset, column, series);
  if (!whole) return undefined;
  // Drop the numbers in the margin. The tables have them, and they would leave no room for the plot.
  const layer = whole.layer.filter(({ mark }) => (mark as Fragment).type !== "text");
  const gaps = whole.data.values
    .filter(({ value }) => value === undefined)
    .map(({ label, text }) => `${label}, ${text}, is left out.`);
  const { pass } = METRICS[column];
  const footprints = pass === "memory" ? footprintResolutionNote(dataset, series.entries) : "";
  const times = pass === "time" && dataset.reference ? timeResolutionNote([dataset.reference]) : "";
  return {
    drawn: { ...whole, layer },
    caption: [against(dataset, SUMMARISED[column]), summaryKey(dataset), coverage(dataset), times, footprints, ...gaps],
  };
}

/** The page has a panel for each kind. Here each is a row, with a mark for each config. */
function kindsDrawing(dataset: Dataset, series: ChartSeries, names: Names): Drawing {
  const { kinds, dots, note } = kindDots(dataset, series);
  if (dots.length === 0) return undefined;
  const rowName = (kind: string): string => `${names.of(kind)} (${kinds.get(kind)})`;
  const styled = series.entries
    .map((entry, place) => ({ label: series.nameOf(entry), colour: entry.colour, place }))
    .filter(({ label }) => dots.some((dot) => dot.label === label));
  const { color, shape } = seriesStyle(styled);
  const x = axisOfDots(dots);
  const y = bandAxis("row", [...kinds.keys()].map(rowName));
  const offsetOf = (label: unknown): number =>
    8 * (styled.findIndex((each) => each.label === label) - (styled.length - 1) / 2);
  const rows = dots.map((dot, i) => ({
    ...dot,
    row: rowName(String(dot.kind)),
    offset: offsetOf(dot.label),
    one: i === 0 ? 1 : undefined,
  }));
  const yOffset = { expr: "datum.offset" };
  const drawn = panel("", [WIDTH, { step: 8 * styled.length + 10 }], rows, [
    layerOf("one", { type: "rule", strokeDash: [4, 3], color: INK }, { x: x.of("one") }),
    layerOf("low", { type: "rule", strokeWidth: 1.5, yOffset }, { x: x.of("low"), x2: { field: "high" }, y, color }),
    layerOf(
      "value",
      { type: "point", filled: true, size: 50, opacity: 1, yOffset },
      { x: x.of("value"), y, color, shape },
    ),
  ]);
  const key =
    "Marks are geometric means, and lines are 95% intervals, which a single group of pairs lacks. A kind's number of pairs follows its name.";
  return {
    drawn,
    caption: [against(dataset, "Size as sent by kind of data"), key, UNCORRECTED, coverage(dataset), note],
  };
}

function profileFigures(dataset: Dataset, column: Summarised): PaperFigure[] {
  return profilesOf(dataset, column, chartSeriesOf(dataset, MAX_SERIES).entries).flatMap((profile) => {
    const entries = profile.curves.map(({ entry }) => entry);
    const kind = entries[0].process ? "processes" : "calls";
    const what = SUMMARISED[column].toLowerCase();
    const [name, caption] =
      column === "sent_bytes"
        ? ["profile", [`Performance profile of ${what}.`, PROFILE_KEY]]
        : [
            `profile-${FILES[column]}-${kind}`,
            [`Performance profile of ${what}, among ${kind}.`, PROFILE_KEY, timeResolutionNote(entries)],
          ];
    return figure(dataset, name, MAX_SERIES, (series) => ({ drawn: profilePanel("", profile, series), caption }));
  });
}

export function figuresOf(dataset: Dataset): PaperFigure[] {
  const sizeAndTimes = ["sent_bytes", dataset.matching.encode, dataset.matching.decode] as const;
  return [
    ...[...sizeAndTimes, ...FOOTPRINTS].flatMap((column) =>
      figure(dataset, FILES[column], 20, (series) => summaryDrawing(dataset, column, series)),
    ),
    ...figure(dataset, "ratios", 12, (series, names) => {
      const drawn = ratiosPanel(dataset, series, (pair) => names.of(pair, LONGEST_PAIR));
      return (
        drawn && { drawn, caption: [against(dataset, "Size as sent on each pair"), RATIOS_KEY, coverage(dataset)] }
      );
    }),
    ...figure(dataset, "kinds", 6, (series, names) => kindsDrawing(dataset, series, names)),
    ...sizeAndTimes.flatMap((column) => profileFigures(dataset, column)),
  ];
}
