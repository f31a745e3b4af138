/** A bar for each config, sorted by one metric over all the pairs. */

import { comparisonClassOf } from "../../record/metric-rules.js";
import { METRICS } from "../../record/metrics.js";
import { significant, whole } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import {
  competitorsOf,
  leadingPlaces,
  type Placed,
  placesOf,
  type Standing,
  standingsOf,
} from "../analysis/standings.js";
import { type MainColumn, overallNote, overallText, titleOf } from "../text/amounts.js";
import { markNotes } from "../text/marks.js";
import { nameAxis } from "./axes.js";
import { type Chart, FULL_WIDTH, layerOf, makeChart, OWN_COLOUR, type Panel, panel, rowOf } from "./chart.js";
import { textWidth } from "./text-width.js";

const CLASS_TITLES = {
  all: "",
  calls: "Function calls",
  processes: "Programs",
  plain: "Formats with no compression of their own",
  compressing: "Formats that compress",
};
const MAX_BARS = 24;
const FONT = { fontSize: 12 };
/** A bar that is there only for comparison is left out if it is this many times as long as the longest of the rest. */
const MAX_STRETCH = 4;

/** Where not all the configs fit, a few bars say as much as many. */
const barsFor = (configs: number): number => (configs > MAX_BARS ? 10 : configs);

function rankingPanel(dataset: Dataset, standing: Standing, title: string, width: number): Panel {
  const { column, ranked, best } = standing;
  const places = leadingPlaces(ranked, barsFor(ranked.length));
  const full = column === "sent_bytes" && dataset.noDelta ? placesOf(dataset, column, [dataset.noDelta]) : [];
  const longest = places[places.length - 1].value;
  const shown = [...places, ...full.filter(({ value }) => value <= MAX_STRETCH * longest)].sort(
    (a, b) => a.value - b.value,
  );
  const textOf = ({ entry, value }: Placed): string => {
    const amount = overallText(dataset, column, entry) + (METRICS[column].pass === "size" ? " bytes" : "");
    if (best.includes(entry)) return `${amount}, ${best.length > 1 ? "tied for best" : "best"}`;
    return `${amount}, ${significant(value / Math.max(ranked[0].value, Number.MIN_VALUE))} times the best`;
  };
  const rows = shown.map((placed) => ({
    ...rowOf(undefined, placed.entry, textOf(placed)),
    label: placed.entry.label,
    value: placed.value,
    text: ranked[0].value > 0 ? textOf(placed) : whole(placed.value),
  }));
  const [names, texts] = (["label", "text"] as const).map((field) =>
    Math.max(...rows.map((row) => textWidth(FONT, row[field]))),
  );
  const most = Math.max(...rows.map(({ value }) => value)) || 1;
  const x = { field: "value", type: "quantitative", scale: { domain: [0, most], nice: false }, axis: null };
  const y = nameAxis(
    "label",
    rows.map(({ label }) => label),
  );
  const room = width - names - texts - 30;
  if (room >= 200)
    return panel(title, [room, { step: 26 }], rows, [
      layerOf("value", { type: "bar", size: 18, cornerRadiusEnd: 2 }, { x, y, color: OWN_COLOUR }),
      layerOf("value", { type: "text", align: "left", dx: 6 }, { x, y, text: { field: "text" } }),
    ]);
  // On a narrow screen, the words go above each bar.
  const stacked = { ...y, axis: null };
  return panel(title, [width - 10, { step: 54 }], rows, [
    layerOf("value", { type: "bar", size: 10, yOffset: 15 }, { x, y: stacked, color: OWN_COLOUR }),
    layerOf(
      "value",
      { type: "text", align: "left", x: 0, dy: -16, fontWeight: "bold", limit: width - 10 },
      { y: stacked, text: { field: "label" } },
    ),
    layerOf("value", { type: "text", align: "left", x: 0, dy: 0 }, { y: stacked, text: { field: "text" } }),
  ]);
}

export function rankingChart(dataset: Dataset, column: MainColumn = "sent_bytes", width = FULL_WIDTH): Chart[] {
  const standings = competitorsOf(dataset).length > 1 ? standingsOf(dataset, column) : [];
  const panels = standings.map((standing) =>
    rankingPanel(dataset, standing, standings.length > 1 ? CLASS_TITLES[standing.among] : "", width),
  );
  const competitors = competitorsOf(dataset);
  const isCut = standings.some(({ ranked }) => ranked.length > MAX_BARS);
  const isMixed = new Set(competitors.map((entry) => comparisonClassOf(column, entry))).size > 1;
  const notes = [
    "Shorter is better.",
    overallNote(dataset, [column]),
    isCut ? `Of the ${whole(competitors.length)} configs, only the leading ones are shown.` : "",
    ...(isMixed ? markNotes(competitors, column) : []),
  ];
  return makeChart("ranking", titleOf(dataset, column), notes, panels, { columns: 1 });
}
