import type { View } from "../analysis/dataset.js";
import { anatomyChart } from "./anatomy.js";
import type { Chart } from "./chart.js";
import { copyMapChart } from "./copy-map.js";
import { memoryChart, sizeChart, timeChart } from "./dot-plots.js";
import { matcherFormatChart } from "./matcher-format.js";
import { paretoChart } from "./pareto.js";
import { profileChart } from "./profile.js";
import { ratiosChart } from "./ratios.js";
import { scalingChart } from "./scaling.js";
import { kindsChart, summaryChart } from "./summary.js";
import { sweepCharts } from "./sweeps.js";
import { updateTimeChart } from "./update-time.js";
import { updatesChart } from "./updates.js";

/** Each function returns nothing where the data does not support its chart. */
export function chartsOf(view: View): Chart[] {
  if (view.contenders.length === 0) return [];
  return [
    summaryChart(view),
    ratiosChart(view),
    profileChart(view),
    kindsChart(view),
    updatesChart(view),
    sweepCharts(view),
    sizeChart(view),
    timeChart(view, "encode"),
    timeChart(view, "decode"),
    memoryChart(view, "encode"),
    memoryChart(view, "decode"),
    paretoChart(view),
    anatomyChart(view),
    matcherFormatChart(view),
    copyMapChart(view),
    updateTimeChart(view),
    scalingChart(view, "encode_ms"),
    scalingChart(view, "encode_footprint_bytes"),
  ].flat();
}
