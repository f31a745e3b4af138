import { oneLine } from "../../files/escape.js";
import { significant, whole } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { frontsOn } from "../analysis/fronts.js";
import { marked, markNotes } from "../text/marks.js";
import { logAxis } from "./axes.js";
import { type Chart, INK, LINE_HEIGHT, layerOf, makeChart, panel, rowOf, selection } from "./chart.js";
import { machineNote, matchingNote, timeResolutionNote, titleWithTiming } from "./notes.js";

const [WIDTH, HEIGHT] = [230, 220];
const MAX_LABELS = Math.floor(HEIGHT / LINE_HEIGHT) - 1;

/**
 * Moves labels just far enough apart that each has a line to itself. Positions are fractions of the height, listed from
 * the top down.
 */
function spread(positions: number[]): number[] {
  const gap = LINE_HEIGHT / HEIGHT;
  const placed = [...positions];
  for (let i = 1; i < placed.length; i++) placed[i] = Math.min(placed[i], placed[i - 1] - gap);
  for (let i = placed.length - 1; i >= 0; i--) placed[i] = Math.max(placed[i], (placed[i + 1] ?? -gap / 2) + gap);
  return placed;
}

/**
 * Labels go in the margin, in the order of the front, so that they never overlap and the lines to their points do not
 * cross.
 */
export function paretoChart(dataset: Dataset): Chart[] {
  const { pairs, notes } = selection(dataset, undefined, Infinity);
  const colours = new Map(
    dataset.contenders.map(({ algorithm, algorithmColour }) => [oneLine(algorithm), algorithmColour]),
  );
  const legend =
    colours.size > 1 ? { title: null, orient: "bottom", columns: pairs.length > 1 ? 8 : 4, symbolOpacity: 1 } : null;
  const color = {
    field: "name",
    type: "nominal",
    scale: { domain: [...colours.keys()], range: [...colours.values()] },
    legend,
  };
  let thinned = false;
  const sets = pairs.flatMap((pair) => frontsOn(dataset, pair).map((set) => ({ pair, ...set })));
  const panels = sets.map(({ pair, points, front }) => {
    const count = Math.min(front.length, MAX_LABELS);
    const labelled = Array.from(
      { length: count },
      (_, i) => front[Math.round((i * (front.length - 1)) / Math.max(1, count - 1))],
    );
    thinned ||= count < front.length;
    const x = logAxis(
      "encode time (ms)",
      points.map(({ ms }) => ms),
      "plain",
    );
    const y = logAxis(
      "patch (bytes)",
      points.map(({ bytes }) => bytes),
      "si",
      6,
    );
    const slots = spread(labelled.map(({ bytes }) => Math.log(bytes / y.at(0)) / Math.log(y.at(1) / y.at(0))));
    const rows = points.map((point) => ({
      ...rowOf(pair.name, point.entry, `${whole(point.bytes)} bytes, ${significant(point.ms, 2)} ms`),
      name: oneLine(point.entry.algorithm),
      ms: point.ms,
      bytes: point.bytes,
      shape: point.entry.process ? "triangle-up" : "circle",
      [front.includes(point) ? "front" : "behind"]: true,
      ...(labelled.includes(point) && {
        label: marked(point.entry, "encode_ms"),
        slot: y.at(slots[labelled.indexOf(point)]),
      }),
    }));
    const place = { x: x.of("ms"), y: y.of("bytes") };
    const dot = { ...place, color, shape: { field: "shape", type: "nominal", scale: null } };
    return panel(titleWithTiming(dataset, pair.name, points[0].entry), [WIDTH, HEIGHT], rows, [
      layerOf("behind", { type: "point", filled: true, size: points.length > 100 ? 14 : 45, opacity: 0.55 }, dot),
      layerOf("front", { type: "line", interpolate: "step-after", color: INK, strokeWidth: 1 }, place),
      layerOf(
        "slot",
        { type: "rule", strokeDash: [1, 2] },
        { ...place, x2: { value: WIDTH + 4 }, y2: { field: "slot" }, color },
      ),
      layerOf("front", { type: "point", filled: true, size: 80, opacity: 1 }, dot),
      layerOf("slot", { type: "text", align: "left", x: WIDTH + 8 }, { y: y.of("slot"), text: { field: "label" } }),
    ]);
  });
  const key = `The line is the Pareto front: nothing in the panel measured both smaller and faster than these${thinned ? ", of which a spread is labelled" : ""}.`;
  const processes = markNotes(dataset.contenders, "encode_ms").map((note) => `${note} Programs are triangles.`);
  return makeChart(
    "pareto",
    "Size against time",
    [key, matchingNote(dataset), timeResolutionNote(dataset.contenders), machineNote(dataset), ...processes, ...notes],
    panels,
    {
      resolve: { scale: { color: "shared" } },
    },
  );
}
