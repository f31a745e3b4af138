/** The figures of ratios: to the reference overall, by pair and by kind, and to the best on each pair. */
import { METRICS } from "../../record/metrics.js";
import { comparableSets } from "../analysis/comparable-sets.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { profilesOf } from "../analysis/profiles.js";
import { summaryOf } from "../analysis/summary.js";
import { bandAxis } from "../charts/axes.js";
import { INK, layerOf, panel } from "../charts/chart.js";
import { footprintResolutionNote, timeResolutionNote } from "../charts/notes.js";
import { profilePanel } from "../charts/profile.js";
import { ratiosPanel } from "../charts/ratios.js";
import { type ChartSeries, chartSeriesOf } from "../charts/series.js";
import { MAX_SERIES, placeOf, seriesStyle, shapeOf } from "../charts/series-style.js";
import { axisOfDots, FOOTPRINTS, kindDots, type Summarised, summaryPanel } from "../charts/summary.js";
import { titleOf } from "../text/amounts.js";
import { type Drawing, figure, markOf, type PaperFigure, WIDTH, withMarkers } from "./figure.js";
import type { Names } from "./names.js";
import { INTERVAL_CAVEAT, UNLIKE_TIMES } from "./notes.js";

const LONGEST_PAIR = 32;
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
/** An upright stroke, as an SVG path. No config has it as its marker. */
const STROKE = "M0,-1.3L0,1.3";

const seriesOf = (entries: ConfigResults[], names: Names): ChartSeries => ({
  entries,
  nameOf: names.ofConfig,
  notes: [],
});

function shapesOf(dataset: Dataset, { entries, nameOf }: ChartSeries): (label: unknown) => string {
  return (label) =>
    shapeOf(
      dataset,
      entries.find((entry) => nameOf(entry) === label),
    );
}

const against = (dataset: Dataset, column: Summarised, where = ""): string =>
  `${titleOf(dataset, column)}${where}, as a ratio to ${dataset.reference?.label}. Lower is better.`;

function summaryDrawing(dataset: Dataset, column: Summarised, names: Names): Drawing {
  const rows = summaryOf(dataset, column);
  const having = (test: (row: (typeof rows)[number]) => unknown): ConfigResults[] =>
    rows.filter(test).map(({ entry }) => entry);
  const drawable = having(({ entry, comparison }) => entry.reference || comparison?.measurable);
  const shown = chartSeriesOf(dataset).entries.filter((entry) => drawable.includes(entry));
  const series = seriesOf(shown, names);
  const whole = summaryPanel(dataset, column, series);
  if (!whole) return undefined;
  const hasTotals = dataset.common.length > 1;
  const layer = whole.layer
    // Drop the numbers in the margin. The tables have them, and they would leave no room for the plot.
    .filter((each) => markOf(each).type !== "text" && (hasTotals || !markOf(each).shape))
    .map((each) => (markOf(each).shape ? { ...each, mark: { ...markOf(each), shape: STROKE, size: 110 } } : each));
  const { pass } = METRICS[column];
  const interval = dataset.generalises ? ", the line through it its 95% interval," : ",";
  return {
    drawn: withMarkers({ ...whole, layer }, shapesOf(dataset, series)),
    lead: [
      against(dataset, column),
      hasTotals
        ? `A marker is the geometric mean of the pairs' ratios${interval} and the upright stroke the ratio of the totals.`
        : "",
      dataset.generalises ? INTERVAL_CAVEAT : "",
      pass === "time" ? timeResolutionNote(shown) : "",
      pass === "memory" ? footprintResolutionNote(dataset, shown) : "",
    ],
    columns: [column],
    shown,
    unfit: [
      [
        having(({ comparison }) => !comparison),
        pass === "time" ? UNLIKE_TIMES : "as not comparable with the reference",
      ],
      [having(({ comparison }) => !comparison?.measurable), "as too small to measure"],
      [dataset.contenders.filter((entry) => !drawable.includes(entry)), "for lack of this measurement"],
    ],
  };
}

function ratiosDrawing(dataset: Dataset, names: Names): Drawing {
  const series = seriesOf(chartSeriesOf(dataset, 12).entries, names);
  const drawn = ratiosPanel(dataset, series, (pair) => names.of(pair, LONGEST_PAIR));
  return (
    drawn && {
      drawn: withMarkers(drawn, shapesOf(dataset, series)),
      lead: [
        against(dataset, "sent_bytes", " on each pair"),
        "Each marker is a pair. The bar is the geometric mean, and the worst pair is ringed and named.",
      ],
      columns: ["sent_bytes"],
      shown: series.entries,
    }
  );
}

/** The page has a panel for each kind. Here each is a row, with a mark for each config. */
function kindsDrawing(dataset: Dataset, names: Names): Drawing {
  const series = seriesOf(chartSeriesOf(dataset, 6).entries, names);
  const { kinds, dots, note } = kindDots(dataset, series);
  if (dots.length === 0) return undefined;
  const rowName = (kind: string): string => `${names.of(kind)} (${kinds.get(kind)})`;
  const styled = series.entries
    .filter(({ reference }) => !reference)
    .map((entry) => ({ label: series.nameOf(entry), colour: entry.colour, place: placeOf(dataset, entry) }))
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
  const intervals = `Lines are 95% intervals, cut off at the edge of the plot. A kind with a single group of related pairs has none. ${INTERVAL_CAVEAT}`;
  return {
    drawn,
    lead: [
      against(dataset, "sent_bytes", " by kind of data"),
      "A marker is a geometric mean over the pairs of a kind, whose number follows its name.",
      dots.some(({ low }) => low !== undefined) ? intervals : "",
      note,
    ],
    columns: ["sent_bytes"],
    shown: series.entries,
  };
}

function profileFigures(dataset: Dataset, column: Summarised): PaperFigure[] {
  // A profile takes each config's marker from its place in this list, as `placeOf` does.
  const { entries } = chartSeriesOf(dataset, MAX_SERIES);
  const { contenders } = dataset;
  return profilesOf(dataset, column, entries).flatMap((profile) => {
    const shown = profile.curves.map(({ entry }) => entry);
    const isTime = METRICS[column].pass === "time";
    const name = isTime ? `profile-${FILES[column]}-${shown[0].process ? "processes" : "calls"}` : "profile";
    const alike = comparableSets(column, contenders).find((set) => set.includes(shown[0])) ?? [];
    const hasFailures = profile.curves.some(({ factors }) => factors.length < profile.pairs);
    return figure(dataset, name, (names) => ({
      drawn: profilePanel("", profile, seriesOf(entries, names)),
      lead: [
        `${titleOf(dataset, column)}, as a performance profile.`,
        "A curve gives the share of pairs on which a config is within a factor of the best of those shown. Higher is better.",
        hasFailures ? "A pair that a config did not complete counts against it at every factor." : "",
        isTime ? timeResolutionNote(shown) : "",
      ],
      columns: [column],
      shown,
      hasAllPairs: true,
      unfit: [
        [contenders.filter((entry) => !alike.includes(entry)), UNLIKE_TIMES],
        [contenders.filter(({ baseline }) => baseline), "for not using the old file"],
        [entries, "for lack of this measurement"],
      ],
    }));
  });
}

export function ratioFigures(dataset: Dataset): PaperFigure[] {
  const sizeAndTimes = ["sent_bytes", dataset.matching.encode, dataset.matching.decode] as const;
  return [
    ...[...sizeAndTimes, ...FOOTPRINTS].flatMap((column) =>
      figure(dataset, FILES[column], (names) => summaryDrawing(dataset, column, names)),
    ),
    ...figure(dataset, "ratios", (names) => ratiosDrawing(dataset, names)),
    ...figure(dataset, "kinds", (names) => kindsDrawing(dataset, names)),
    ...sizeAndTimes.flatMap((column) => profileFigures(dataset, column)),
  ];
}
