// The charts of the four algorithms on GPL-2 to GPL-3.
import { timeText, whole } from "../../../dist/record/units.js";
import { nameOf } from "../names.js";
import { CLASSIC } from "../runs.js";
import { drawPanels, NAME_ROWS, quantity } from "./frame.js";

const PARTS = ["bytes that are spelled out", "instructions, and where to copy from"];

export function anatomy(evidence) {
  const cells = CLASSIC.map((label) => evidence.cells("gpl", label)[0]).sort((a, b) => b.patchBytes - a.patchBytes);
  const values = cells.flatMap(({ label, patchBytes, anatomy: { literals } }) => [
    { name: nameOf(label), part: PARTS[0], from: 0, to: literals },
    { name: nameOf(label), part: PARTS[1], from: literals, to: patchBytes, total: whole(patchBytes) },
  ]);
  const scale = { domain: PARTS, range: ["#bbbbbb", "#0072B2"] };
  const layer = [
    {
      mark: "bar",
      encoding: {
        x: quantity("from", "Bytes", { axis: { tickCount: 4, grid: false } }),
        x2: { field: "to" },
        color: { field: "part", scale, title: null, legend: { orient: "top" } },
      },
    },
    {
      transform: [{ filter: "datum.total" }],
      mark: { type: "text", align: "left", dx: 6 },
      encoding: { x: quantity("to"), text: { field: "total" } },
    },
  ];
  const panel = { width: 660, height: { step: 36 }, data: { values }, encoding: { y: NAME_ROWS }, layer };
  return drawPanels("What the four patches consist of", "GPL-2 to GPL-3, before any compression.", [panel]);
}

const HSIZES = { 4: "#D55E00", 6: "#222222", 12: "#0072B2", 32: "#56B4E9" };

export function sweep(evidence) {
  const shown = evidence.runs.sweep.entries.filter(({ params }) => params.hsize in HSIZES);
  const values = shown.map(({ storedLabel: label, params: { hsize, hstep } }) => {
    const figure = (measure) => evidence.figures("sweep", measure, label)[0];
    return {
      hsize,
      hstep,
      bytes: figure("written"),
      ms: figure("written-encode"),
      kib: figure("encode-memory") / 1024,
    };
  });
  const panel = (title, field) => ({
    title,
    width: 185,
    height: 230,
    data: { values },
    mark: { type: "line", point: true },
    encoding: {
      x: { field: "hstep", type: "ordinal", axis: { labelAngle: 0 } },
      y: quantity(field, null, {
        axis: { tickCount: 4 },
        scale: { domain: [0, 1.08 * Math.max(...values.map((row) => row[field]))] },
      }),
      color: {
        field: "hsize",
        type: "ordinal",
        scale: { range: Object.values(HSIZES) },
        legend: { orient: "top", titleOrient: "left", direction: "horizontal" },
      },
    },
  });
  const panels = [
    panel("Patch, bytes", "bytes"),
    panel("Time to encode, ms", "ms"),
    panel("Memory to encode, KiB", "kib"),
  ];
  return drawPanels(
    "What DEZ's two parameters trade",
    "GPL-2 to GPL-3, before any compression. Lower is better. The defaults are hsize 6 and hstep 1.",
    panels,
  );
}

const STAGES = ["as written", "with Brotli"];

/** Each row has a `name`, and a figure for each of the STAGES. */
function stagesPanel(title, rows, format) {
  const values = rows.flatMap(({ name, figures }) =>
    figures.map((value, i) => ({ name, stage: STAGES[i], value, text: format(value) })),
  );
  const scale = { domain: STAGES, range: ["#cccccc", "#0072B2"] };
  return {
    title,
    width: 250,
    height: { step: 52, for: "position" },
    data: { values },
    encoding: {
      x: quantity("value", null, { axis: null }),
      y: NAME_ROWS,
      yOffset: { field: "stage", sort: STAGES },
    },
    layer: [
      { mark: "bar", encoding: { color: { field: "stage", scale, title: null, legend: { orient: "top" } } } },
      { mark: { type: "text", align: "left", dx: 5 }, encoding: { text: { field: "text" } } },
    ],
  };
}

export function compression(evidence) {
  const row = (measures, label, name = nameOf(label), run = "gpl") => ({
    name,
    figures: measures.map((measure) => evidence.figures(run, measure, label)[0]),
  });
  const measures = ["written", "size"];
  const ranked = CLASSIC.toSorted((a, b) => row(measures, a).figures[1] - row(measures, b).figures[1]);
  const sizes = [
    ...ranked.map((label) => row(measures, label)),
    row(measures, "dez:hsize=32:hstep=1", "DEZ with hsize 32", "sweep"),
    row(measures, "full", "no delta"),
  ];
  const times = ranked.map((label) => row(["written-encode", "encode"], label));
  return drawPanels(
    "What compressing the patch changes",
    "GPL-2 to GPL-3, with Brotli at quality 9. Shorter is better.",
    [stagesPanel("Bytes to send", sizes, whole), stagesPanel("Time to encode", times, timeText)],
  );
}
