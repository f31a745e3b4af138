import type { Dataset } from "../analysis/dataset.js";
import { anatomyChart } from "./anatomy.js";
import type { Chart } from "./chart.js";
import { copyMapChart } from "./copy-map.js";
import { memoryChart, sizeChart, timeChart } from "./dot-plots.js";
import { matcherFormatChart } from "./matcher-format.js";
import { paretoChart } from "./pareto.js";
import { profileChart } from "./profile.js";
import { rankingChart } from "./ranking.js";
import { ratiosChart } from "./ratios.js";
import { scalingChart } from "./scaling.js";
import { kindsChart, summaryChart } from "./summary.js";
import { sweepCharts, sweepOverviewCharts } from "./sweeps.js";
import { tradeoffChart } from "./tradeoff.js";
import { updateTimeChart } from "./update-time.js";
import { updatesChart } from "./updates.js";

/** Each function returns nothing where the data does not support its chart. */
export function chartsOf(dataset: Dataset): Chart[] {
  if (dataset.contenders.length === 0) return [];
  return [
    tradeoffChart(dataset),
    rankingChart(dataset),
    sweepOverviewCharts(dataset),
    summaryChart(dataset),
    ratiosChart(dataset),
    profileChart(dataset),
    kindsChart(dataset),
    updatesChart(dataset),
    sweepCharts(dataset),
    sizeChart(dataset),
    timeChart(dataset, "encode"),
    timeChart(dataset, "decode"),
    memoryChart(dataset, "encode"),
    memoryChart(dataset, "decode"),
    paretoChart(dataset),
    anatomyChart(dataset),
    matcherFormatChart(dataset),
    copyMapChart(dataset),
    updateTimeChart(dataset),
    scalingChart(dataset, "encode_ms"),
    scalingChart(dataset, "encode_footprint_bytes"),
  ].flat();
}
