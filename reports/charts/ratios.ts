/** Draws every pair's ratio to the reference, to show the outliers that a mean would hide. */

import { oneLine } from "../../files/escape.js";
import { significant } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { summaryOf } from "../analysis/summary.js";
import { coverage } from "../text/caveats.js";
import { bandAxis, ratioAxis } from "./axes.js";
import { type Chart, type Datum, INK, layerOf, makeChart, OWN_COLOUR, type Panel, panel, rowOf } from "./chart.js";
import type { ChartSeries } from "./series.js";
import { chartSeriesOf } from "./series.js";

const [WIDTH, ROW_HEIGHT, STRIP_HEIGHT] = [440, 56, 18];
/** Steps of the golden ratio scatter the dots evenly across a strip, and the same way every time. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export const RATIOS_KEY = "Each dot is a pair. The bar is the geometric mean, and the worst pair is ringed and named.";

export function ratiosPanel(dataset: Dataset, { entries, nameOf }: ChartSeries, pairName = oneLine): Panel | undefined {
  const rows = summaryOf(dataset, "sent_bytes").flatMap(({ entry, comparison }): Datum[] => {
    if (!comparison || entry.reference || !entries.includes(entry)) return [];
    const label = nameOf(entry);
    const { each, worst, ratio } = comparison;
    const dots = each.map((one, i) => ({
      ...rowOf(one.pair.name, entry, `${significant(one.ratio)}×`),
      label,
      ratio: Number(one.ratio.toPrecision(4)),
      offset: Math.round((((i * GOLDEN) % 1) - 0.5) * STRIP_HEIGHT * 10) / 10,
      worst: one === worst ? `${significant(one.ratio)}× on ${pairName(one.pair.name)}` : undefined,
    }));
    return [
      { ...rowOf(undefined, entry, `typically ${significant(ratio.value)}×`), label, mean: ratio.value, one: 1 },
      ...dots,
    ];
  });
  if (rows.length === 0 || dataset.common.length < 2) return undefined;
  const x = ratioAxis(
    "ratio to the reference",
    rows.map(({ ratio = 1 }) => Number(ratio)),
    7,
  );
  const y = bandAxis("label", [...new Set(rows.map(({ label }) => String(label)))]);
  const yOffset = { expr: "datum.offset" };
  const many = dataset.common.length > 40;
  const place = { x: x.of("ratio"), y };
  return panel("Size as sent", [WIDTH, { step: ROW_HEIGHT }], rows, [
    layerOf("one", { type: "rule", strokeDash: [4, 3], color: INK }, { x: x.of("one") }),
    layerOf(
      "ratio",
      { type: "circle", size: many ? 14 : 36, opacity: many ? 0.6 : 0.85, yOffset },
      { ...place, color: OWN_COLOUR },
    ),
    layerOf(
      "mean",
      { type: "tick", color: INK, thickness: 2, size: STRIP_HEIGHT + 4, opacity: 1 },
      { x: x.of("mean"), y },
    ),
    layerOf("worst", { type: "point", size: 90, color: INK, strokeWidth: 1, opacity: 1, yOffset }, place),
    layerOf(
      "worst",
      { type: "text", align: "right", x: "width", dy: -STRIP_HEIGHT - 1 },
      { y, text: { field: "worst" } },
    ),
  ]);
}

export function ratiosChart(dataset: Dataset): Chart[] {
  const series = chartSeriesOf(dataset);
  const drawn = ratiosPanel(dataset, series);
  const notes = [RATIOS_KEY, coverage(dataset), ...series.notes];
  return makeChart("ratios", `Every pair, against ${dataset.reference?.label}`, notes, drawn ? [drawn] : []);
}
