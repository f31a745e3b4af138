// The charts of all the contenders, on `wide` and `native`.
import { INK, OWN_COLOUR } from "../../../dist/reports/charts/chart.js";
import { placeLabels } from "../../../dist/reports/charts/labels.js";
import { textWidth } from "../../../dist/reports/charts/text-width.js";
import { geometricMean } from "../../../dist/statistics/means.js";
import { KINDS, nameOf } from "../names.js";
import { CLASSIC } from "../runs.js";
import { drawPanels, FONT_SIZE, NAME_ROWS, quantity } from "./frame.js";

const REFERENCE = "libzstd";
const RANKED = [
  "mix",
  "relink",
  "hdiffz",
  "dcb",
  REFERENCE,
  "bsdiff",
  "xdelta3:level=9",
  "libzstd:level=3",
  ...CLASSIC,
];
const OURS = ["mix", "relink", ...CLASSIC];

const has = (run, label) => label !== "hdiffz" || run === "wide";
const ratioOf = (evidence, run, label, kind) => evidence.compare(run, "size", label, REFERENCE, kind).ratio;

export function ranking(evidence) {
  const owners = ["our implementation", "the original tool"];
  const panel = (run, title) => ({
    title,
    width: 270,
    height: { step: 26 },
    data: {
      values: RANKED.filter((label) => has(run, label))
        .map((label) => {
          const ratio = ratioOf(evidence, run, label);
          const owner = owners[OURS.includes(label) ? 0 : 1];
          return { name: `${nameOf(label)}\u2003${ratio.value.toFixed(2)}`, owner, ...ratio };
        })
        .sort((a, b) => a.value - b.value),
    },
    encoding: { y: NAME_ROWS },
    layer: [
      {
        mark: "bar",
        encoding: {
          x: quantity("value", "Size, where zstd -19 is 1", { axis: { tickCount: 4 } }),
          color: {
            field: "owner",
            title: null,
            scale: { domain: owners, range: ["#6baed6", "#bbbbbb"] },
            legend: { orient: "top" },
          },
        },
      },
      { mark: { type: "rule", color: INK }, encoding: { x: quantity("low"), x2: { field: "high" } } },
    ],
  });
  const notes = "Each patch is compressed with Brotli if that helps. Shorter is better. The lines are 95% intervals.";
  return drawPanels("Patch size on a typical pair", notes, [
    panel("wide", "wide: text, bundles, packages and Linux code"),
    panel("native", "native: Windows, macOS and firmware"),
  ]);
}

export function kinds(evidence) {
  const labels = ["fossil", "vcdiff", "xdelta3:level=9", "bsdiff", "hdiffz", "dcb", "relink", "mix"];
  const values = Object.entries(KINDS).flatMap(([run, titles]) =>
    Object.entries(titles).flatMap(([kind, name]) =>
      labels.map((label) => {
        const ratio = has(run, label) ? ratioOf(evidence, run, label, kind).value : undefined;
        return { name, column: nameOf(label), log: Math.log2(ratio ?? 1), text: ratio?.toFixed(2) ?? "not run" };
      }),
    ),
  );
  const scale = { domain: [-1.5, 0, 1.5], range: ["#4f9fd3", "#f7f7f7", "#ef9a55"], clamp: true, interpolate: "rgb" };
  const panel = {
    width: { step: 84 },
    height: { step: 30 },
    data: { values },
    encoding: {
      y: NAME_ROWS,
      x: { ...NAME_ROWS, field: "column", axis: { ...NAME_ROWS.axis, orient: "top", labelAngle: 0 } },
    },
    layer: [
      {
        mark: { type: "rect", stroke: "white", strokeWidth: 2 },
        encoding: { color: quantity("log", null, { scale, legend: null }) },
      },
      { mark: "text", encoding: { text: { field: "text" } } },
    ],
  };
  return drawPanels(
    "Patch size for each kind of file",
    [
      "On a typical pair, where zstd -19 is 1. Blue is smaller, and orange is larger.",
      "Each row rests on a few products, and Firmware on only two. The appendix has intervals.",
    ],
    [panel],
  );
}

const SCATTER = { width: 350, height: 330 };
/** rsync is left out, since its size would press all the others into a corner. */
const TIMED = ["fossil", "dez", "vcdiff", "percival", "libzstd:level=3", REFERENCE, "dcb", "relink", "mix"];

function scatterPanel(evidence, measure, title) {
  const points = TIMED.map((label) => ({
    name: nameOf(label),
    colour: evidence.entry("costs", label).algorithmColour,
    ms: geometricMean(evidence.figures("costs", measure, label)),
    size: ratioOf(evidence, "costs", label).value,
  }));
  const logs = points.map(({ ms }) => Math.log10(ms));
  const [first, last] = [Math.min(...logs) - 0.35, Math.max(...logs) + 0.35];
  const top = Math.ceil(Math.max(...points.map(({ size }) => size)));
  const wanted = points.map(({ name, size }, i) => ({
    x: (SCATTER.width * (logs[i] - first)) / (last - first),
    y: SCATTER.height * (1 - size / top),
    width: textWidth({ fontSize: FONT_SIZE }, name),
    height: FONT_SIZE + 1,
  }));
  const values = placeLabels(wanted, [], SCATTER).map(({ x, y, joint }, i) => ({
    ...points[i],
    ...{ x, y, pointX: wanted[i].x, pointY: wanted[i].y, jointX: joint?.x, jointY: joint?.y },
  }));
  const pixels = (field) => ({ field, type: "quantitative", scale: null, axis: null });
  const times = {
    scale: { type: "log", domain: [10 ** first, 10 ** last] },
    axis: { values: [0.1, 1, 10, 100, 1000], format: "," },
  };
  return {
    title,
    ...SCATTER,
    data: { values },
    layer: [
      {
        transform: [{ filter: "isValid(datum.jointX)" }],
        mark: { type: "rule", color: "#aaaaaa" },
        encoding: { x: pixels("pointX"), y: pixels("pointY"), x2: { field: "jointX" }, y2: { field: "jointY" } },
      },
      {
        mark: { type: "circle", size: 90, opacity: 1 },
        encoding: {
          x: quantity("ms", "Milliseconds, on a log scale", times),
          y: quantity("size", "Size, where zstd -19 is 1", { scale: { domain: [0, top] }, axis: { tickCount: 4 } }),
          color: OWN_COLOUR,
        },
      },
      {
        mark: { type: "text", align: "left", baseline: "top" },
        encoding: { x: pixels("x"), y: pixels("y"), text: { field: "name" } },
      },
    ],
  };
}

export function costs(evidence) {
  const notes = [
    `Lower left is better. Each point is the geometric mean over ${evidence.pairs("costs").length} pairs from wide.`,
    "Sizes and times include Brotli where it helps. rsync's size is off the top.",
    "xdelta3 and HDiffPatch are left out, since a program's time includes starting it.",
  ];
  return drawPanels("What a smaller patch costs in time", notes, [
    scatterPanel(evidence, "encode", "To make the patch"),
    scatterPanel(evidence, "decode", "To apply it"),
  ]);
}
