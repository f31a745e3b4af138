/** What a user downloads from each old release, and what the server stores, by direct patch, by chain and in full. */

import { oneLine } from "../../files/escape.js";
import { whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { type Costs, ROUTES, type Route, rankedPlans } from "../analysis/updates.js";
import { FORMATS, nameAxis } from "./axes.js";
import {
  type Chart,
  type Datum,
  type Fragment,
  LINE_HEIGHT,
  layerOf,
  makeChart,
  type Panel,
  panel,
  rowOf,
} from "./chart.js";

const MAX_CONFIGS = 5;
const MAX_RELEASES = 20;
const WIDTH = 230;

const NAMES: Record<Route, string> = { direct: "direct patch", chain: "chain of patches", full: "full download" };
const byRoute = (range: string[]): Fragment => ({
  field: "route",
  type: "nominal",
  scale: { domain: ROUTES.map((route) => NAMES[route]), range },
  legend: { title: null, orient: "top" },
});
const STYLE = { color: byRoute(["#0072b2", "#d55e00", "#808080"]), shape: byRoute(["circle", "diamond", "square"]) };

function rowsOf(entry: ConfigResults, name: string, costs: Costs): Datum[] {
  return ROUTES.flatMap((route) => {
    const bytes = costs[route];
    if (bytes === undefined) return [];
    const row = rowOf(undefined, entry, `${name}, ${NAMES[route]}, ${whole(bytes)} bytes`);
    return [{ ...row, name: oneLine(name), route: NAMES[route], bytes }];
  });
}

/** The axis starts at zero, to show how the patches of a chain add up. */
function routesPanel(title: string, rows: Datum[], unit: string, scaledBy: Datum[]): Panel {
  const most = Math.max(1, ...scaledBy.map(({ bytes }) => Number(bytes)));
  const axis = { title: unit, labelExpr: `format(datum.value, '${FORMATS.si}')`, tickCount: 4 };
  const x = { field: "bytes", type: "quantitative", scale: { domain: [0, most * 1.05] }, axis };
  const y = nameAxis("name", [...new Set(rows.map(({ name }) => String(name)))], { grid: true, gridDash: [1, 3] });
  const mark = { type: "point", size: 70, opacity: 1, strokeWidth: 1.8 };
  return panel(title, [WIDTH, { step: LINE_HEIGHT }], rows, [layerOf("bytes", mark, { x, y, ...STYLE })]);
}

/** At most `most` items, evenly spaced from the first to the last. */
function spread<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}

export function updatesChart(dataset: Dataset): Chart[] {
  const all = rankedPlans(dataset);
  if (all.length === 0) return [];
  const plans = all.slice(0, MAX_CONFIGS);
  const downloads = plans.map(({ entry, updates }) =>
    spread(updates, MAX_RELEASES).flatMap(({ from, bytes }) => rowsOf(entry, from, bytes)),
  );
  const stored = plans.flatMap(({ entry, stored }) => rowsOf(entry, entry.label, stored));
  const panels = plans.map(({ entry }, i) =>
    routesPanel(entry.label, downloads[i], "bytes downloaded", downloads.flat()),
  );
  if (stored.length > 0) panels.push(routesPanel("What the server stores", stored, "bytes stored", stored));
  const releases = plans[0].updates.length;
  const notes = [
    `Bytes to reach the newest version from each old release, after ${dataset.results.settings.compressor}.`,
    "The server stores the newest version under every policy.",
    all.length > plans.length ? `The ${plans.length} smallest of ${whole(all.length)} configs.` : "",
    releases > MAX_RELEASES ? `${MAX_RELEASES} of ${whole(releases)} releases, evenly spaced.` : "",
  ];
  const layout = { columns: 2, resolve: { scale: { color: "shared", shape: "shared" } } };
  return makeChart("updates", `Updates to ${dataset.results.updates?.newest}`, notes, panels, layout);
}
