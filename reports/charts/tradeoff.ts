/** Size against encode time over all the pairs, with memory, the Pareto front, and a sweep's choices and defaults. */

import { oneLine } from "../../files/escape.js";
import { binarySize, listed, timeText, whole } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import {
  type SweepChoices,
  sweepChoicesOf,
  type Tradeoff,
  type TradeoffPoint,
  tradeoffsOf,
} from "../analysis/tradeoff.js";
import { overallNote, overallText, titleOf } from "../text/amounts.js";
import { markNotes } from "../text/marks.js";
import { searchChartNote } from "../text/search.js";
import { fittedAxis } from "./axes.js";
import {
  type Chart,
  type Datum,
  type Fragment,
  FULL_WIDTH,
  INK,
  layerOf,
  makeChart,
  OWN_COLOUR,
  PAPER,
  type Panel,
  panel,
  rowOf,
} from "./chart.js";
import { placeLabels, type Spot } from "./labels.js";
import { titleWithTiming } from "./notes.js";
import { textWidth } from "./text-width.js";

/** With more points than this in a panel, memory is shown by their size, and not written beside each. */
const MAX_DESCRIBED = 8;
/** What the vertical axis and the margins take from a chart's width. */
const AXIS_ROOM = 76;
const MEMORY = "encode_footprint_bytes";

export interface TradeoffLayout {
  width: number;
  height: number;
  fontSize: number;
  /** What a config is called beside its point. Default: its label. */
  nameOf?(entry: ConfigResults): string;
}

/** The two lines of each label. The defaults and choices of a sweep come first, and then the front. */
function labelsOf(
  dataset: Dataset,
  { points, front }: Tradeoff,
  sweeps: SweepChoices[],
  most: number,
  nameOf = ({ label }: ConfigResults): string => label,
): Map<TradeoffPoint, string[]> {
  const roles = groupBy(
    sweeps.flatMap((choices) =>
      (["smallest", "balanced", "fastest", "defaults"] as const).map((role) => ({ role, entry: choices[role] })),
    ),
    ({ entry }) => entry,
  );
  const swept = new Set(points.length > MAX_DESCRIBED ? sweeps.flatMap(({ entries }) => entries) : []);
  const textOf = ({ entry }: TradeoffPoint): string[] => {
    const role = listed((roles.get(entry) ?? []).map((each) => each.role));
    const memory = points.length > MAX_DESCRIBED ? "" : overallText(dataset, MEMORY, entry);
    return role
      ? [role[0].toUpperCase() + role.slice(1), [nameOf(entry), memory].filter(Boolean).join(", ")]
      : [nameOf(entry), memory];
  };
  const chosen = points.filter(({ entry }) => roles.has(entry));
  const rest = [...front, ...points].filter(({ entry }) => !swept.has(entry));
  return new Map([...new Set([...chosen, ...rest])].slice(0, most).map((point) => [point, textOf(point)]));
}

/** Positions along the steps of the front's line, so that labels keep clear of it. */
function spotsAlong(corners: Spot[]): Spot[] {
  const between = (from: number, to: number): number[] =>
    Array.from({ length: Math.max(0, Math.floor((to - from) / 8)) }, (_, i) => from + 8 * (i + 1));
  return corners.slice(1).flatMap((to, i) => {
    const from = corners[i];
    return [
      ...between(from.x, to.x).map((x) => ({ x, y: from.y })),
      ...between(from.y, to.y).map((y) => ({ x: to.x, y })),
    ];
  });
}

/** The numeric parameter of a sweep that goes most closely with size and time. Colouring by it shows the most order. */
function colouringKey({ sweep: { keys } }: SweepChoices, points: TradeoffPoint[]): string | undefined {
  const spreadWithin = (key: string): number =>
    [...groupBy(points, ({ entry }) => entry.params[key]).values()].reduce((sum, group) => {
      const logs = group.map(({ bytes, ms }) => Math.log(bytes / ms));
      const mean = logs.reduce((a, b) => a + b) / logs.length;
      return sum + logs.reduce((squares, log) => squares + (log - mean) ** 2, 0);
    }, 0);
  return keys
    .filter((key) => points.every(({ entry }) => typeof entry.params[key] === "number"))
    .sort((a, b) => spreadWithin(a) - spreadWithin(b))[0];
}

function memoryEncoding(points: TradeoffPoint[]): Fragment {
  const all = points.flatMap(({ memoryBytes }) => memoryBytes || []).sort((a, b) => a - b);
  const many = points.length > 100;
  if (points.length <= MAX_DESCRIBED || all.length < points.length) return { value: many ? 30 : 130 };
  const ends = [all[0], Math.max(all[all.length - 1], 2 * all[0])];
  const labelExpr = `datum.index ? '${binarySize(ends[1])}' : '${binarySize(ends[0])}'`;
  const legend = { title: "memory to encode", orient: "bottom", values: ends, labelExpr, symbolFillColor: "#888888" };
  return {
    field: "memory",
    type: "quantitative",
    scale: { type: "log", domain: ends, range: many ? [12, 150] : [40, 320] },
    legend,
  };
}

export function tradeoffPanel(
  dataset: Dataset,
  tradeoff: Tradeoff,
  { width, height, fontSize, nameOf }: TradeoffLayout,
): Panel {
  const { points, front } = tradeoff;
  const { size, encode } = dataset.matching;
  const sweeps = sweepChoicesOf(dataset).filter(({ smallest }) => points.some(({ entry }) => entry === smallest));
  const x = fittedAxis(
    `${titleOf(dataset, encode)} (ms)`,
    points.map(({ ms }) => ms),
    "plain",
    width > 500 ? 9 : 5,
  );
  // Sizes are comparable between calls and programs, so their panels have the same scale.
  const sizes = tradeoffsOf(dataset).flatMap((each) => each.points.map(({ bytes }) => bytes));
  const y = fittedAxis(`${titleOf(dataset, size)} (bytes)`, sizes, "si", 7);
  const spotOf = ({ ms, bytes }: TradeoffPoint): Spot => ({
    x: width * x.fractionOf(ms),
    y: height * (1 - y.fractionOf(bytes)),
  });
  const valuesAt = (spot: Spot): number[] => [x.at(spot.x / width), y.at(1 - spot.y / height)];

  const lineHeight = fontSize + 2;
  const room = Math.max(5, Math.floor((width * height) / (50 * fontSize ** 2)));
  const texts = labelsOf(dataset, tradeoff, sweeps, room, nameOf);
  const boxes = [...texts].map(([point, [first, second]]) => ({
    ...spotOf(point),
    width: Math.max(textWidth({ fontSize, fontWeight: "bold" }, first), textWidth({ fontSize }, second)),
    height: lineHeight * (second ? 2 : 1),
  }));
  const placed = placeLabels(boxes, [...points.map(spotOf), ...spotsAlong(front.map(spotOf))], { width, height });
  const labels = new Map(
    [...texts].map(([point, [first, second]], i): [TradeoffPoint, Datum] => {
      const { joint, ...box } = placed[i];
      // Fonts differ in width, so the text is aligned to the side of its box that is nearest to the point.
      const share = Math.max(0, Math.min(2, Math.round((2 * (boxes[i].x - box.x)) / box.width)));
      const [textMs, textBytes] = valuesAt({ x: box.x + (share * box.width) / 2, y: box.y });
      const [jointMs, jointBytes] = joint ? valuesAt(joint) : [];
      const align = ["left", "center", "right"][share];
      return [
        point,
        { first: oneLine(first), second: oneLine(second) || undefined, align, textMs, textBytes, jointMs, jointBytes },
      ];
    }),
  );

  const family = new Set<ConfigResults>(sweeps.length === 1 && points.length > MAX_DESCRIBED ? sweeps[0].entries : []);
  const key =
    family.size > 0
      ? colouringKey(
          sweeps[0],
          points.filter(({ entry }) => family.has(entry)),
        )
      : undefined;
  const rows = points.map((point) => {
    const { entry, bytes, ms, memoryBytes } = point;
    const detail = [`${whole(bytes)} bytes`, timeText(ms), overallText(dataset, MEMORY, entry)]
      .filter(Boolean)
      .join(", ");
    const byKey = key !== undefined && family.has(entry);
    return {
      ...rowOf(undefined, entry, detail),
      ...{
        label: entry.label,
        bytes,
        ms: Number(ms.toPrecision(4)),
        memory: memoryBytes,
        front: front.includes(point) || undefined,
      },
      ...(byKey ? { setting: entry.params[key] } : { own: true }),
      ...labels.get(point),
    };
  });

  const place = { x: x.of("ms"), y: y.of("bytes") };
  const dot = { ...place, size: memoryEncoding(points) };
  const setting = {
    field: "setting",
    type: "quantitative",
    scale: { scheme: { name: "viridis", extent: [0.1, 0.92] }, zero: false, nice: false },
    legend: {
      title: key && oneLine(key),
      orient: "bottom",
      gradientLength: Math.min(140, width / 2.5),
      gradientThickness: 10,
    },
  };
  const text = (field: string, style: Fragment): Fragment[] =>
    // The first of the two is a halo, which keeps the text legible above dots and lines.
    [{ stroke: PAPER, strokeWidth: 4, strokeJoin: "round", opacity: 0.85 }, {}].map((halo) =>
      layerOf(
        field,
        { type: "text", align: { expr: "datum.align" }, baseline: "top", fontSize, ...style, ...halo },
        { x: x.of("textMs"), y: y.of("textBytes"), text: { field } },
      ),
    );
  const title = titleWithTiming(dataset, "", points[0].entry).replace(/^: /, "Among ");
  return panel(title, [width, height], rows, [
    layerOf("front", { type: "line", interpolate: "step-after", color: INK, strokeWidth: 1.2, opacity: 0.6 }, place),
    ...(key ? [layerOf("setting", { type: "circle", opacity: 0.75 }, { ...dot, fill: setting })] : []),
    layerOf("own", { type: "circle", opacity: 0.95 }, { ...dot, color: OWN_COLOUR }),
    layerOf(
      "jointMs",
      { type: "rule", color: INK, strokeWidth: 0.7 },
      { ...place, x2: { field: "jointMs" }, y2: { field: "jointBytes" } },
    ),
    layerOf("first", { type: "point", color: INK, strokeWidth: 1.3, opacity: 1 }, dot),
    ...text("first", { fontWeight: "bold" }),
    ...text("second", { dy: lineHeight }),
  ]);
}

export function tradeoffNotes(dataset: Dataset, tradeoffs: Tradeoff[]): string[] {
  const isWritten = tradeoffs.some(
    ({ points }) => points.length <= MAX_DESCRIBED && points[0].memoryBytes !== undefined,
  );
  return [
    "Lower left is better. The line is the Pareto front: nothing measured both smaller and faster than the configs on it.",
    isWritten ? "The figure under a name is its memory to encode." : "",
    overallNote(dataset, [...Object.values(dataset.matching), ...(dataset.has(MEMORY) ? ([MEMORY] as const) : [])]),
    searchChartNote(dataset),
    ...(new Set(dataset.contenders.map(({ process }) => process)).size > 1
      ? markNotes(dataset.contenders, "encode_ms")
      : []),
  ].filter(Boolean);
}

export function tradeoffChart(dataset: Dataset, width = FULL_WIDTH): Chart[] {
  const tradeoffs = tradeoffsOf(dataset);
  const columns = width >= FULL_WIDTH ? tradeoffs.length : 1;
  const layout = { width: Math.floor(width / columns) - AXIS_ROOM, height: 340, fontSize: width > 500 ? 13 : 11 };
  const panels = tradeoffs.map((tradeoff) => tradeoffPanel(dataset, tradeoff, layout));
  return makeChart("tradeoff", "Patch size against encode time", tradeoffNotes(dataset, tradeoffs), panels, {
    columns,
    resolve: { scale: { color: "independent", fill: "independent", size: "independent" } },
  });
}
