import { significant } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { type Profile, profilesOf, shareWithin } from "../analysis/profiles.js";
import { ratioAxis } from "./axes.js";
import { type Chart, type Datum, layerOf, makeChart, type Panel, panel, rowOf } from "./chart.js";
import { timeResolutionNote, titleWithTiming } from "./notes.js";
import type { ChartSeries } from "./series.js";
import { chartSeriesOf } from "./series.js";
import { MAX_SERIES, seriesStyle } from "./series-style.js";
import { SUMMARISED } from "./summary.js";

const MARKERS = 5;
export const PROFILE_KEY =
  "A curve gives the share of pairs on which a config is within a factor of the best of those shown. Higher is better. A pair that it did not complete is never within reach.";

export function profilePanel(title: string, profile: Profile, { entries, nameOf }: ChartSeries): Panel {
  const { curves } = profile;
  const x = ratioAxis(
    "× the best on the pair",
    curves.flatMap(({ factors }) => factors),
    6,
  );
  const end = x.at(1);
  const rows = curves.flatMap((curve, place) => {
    const label = nameOf(curve.entry);
    const at = (factor: number, role: "step" | "marker"): Datum => {
      const share = 100 * shareWithin(curve, factor, profile);
      const tip = `within ${significant(factor)}× on ${significant(share)}% of the pairs`;
      return { ...rowOf(undefined, curve.entry, tip), label, line: label, factor, share, [role]: true };
    };
    // Staggered, so that curves that coincide still show their markers.
    const markers = Array.from({ length: MARKERS }, (_, i) => end ** ((i + (place + 0.5) / curves.length) / MARKERS));
    return [
      ...[...new Set([1, ...curve.factors, end])].map((factor) => at(factor, "step")),
      ...markers.map((factor) => at(factor, "marker")),
    ];
  });
  const { color, shape, strokeDash } = seriesStyle(
    curves.map(({ entry }) => ({ label: nameOf(entry), colour: entry.colour, place: entries.indexOf(entry) })),
  );
  const y = {
    field: "share",
    type: "quantitative",
    scale: { domain: [0, 100] },
    axis: { title: `% of ${profile.pairs} pairs`, values: [0, 25, 50, 75, 100] },
  };
  const place = { x: x.of("factor"), y, color };
  return panel(title, [300, 180], rows, [
    layerOf("step", { type: "line", interpolate: "step-after", strokeWidth: 1.5 }, { ...place, strokeDash }),
    layerOf("marker", { type: "point", filled: true, size: 50, opacity: 1 }, { ...place, shape }),
  ]);
}

export function profileChart(dataset: Dataset): Chart[] {
  const series = chartSeriesOf(dataset, MAX_SERIES);
  const panels = Object.values(dataset.matching).flatMap((column) =>
    profilesOf(dataset, column, series.entries).map((profile) => {
      const title = SUMMARISED[column];
      return profilePanel(
        column === dataset.matching.size ? title : titleWithTiming(dataset, title, profile.curves[0].entry),
        profile,
        series,
      );
    }),
  );
  const notes = [PROFILE_KEY, panels.length > 1 ? timeResolutionNote(series.entries) : "", ...series.notes];
  return makeChart("profile", "Performance profiles", notes, panels, {
    resolve: { scale: { color: "independent", shape: "independent", strokeDash: "independent" } },
  });
}
