/** A figure is a single panel, one column wide. The text that the page puts above a chart goes in the caption. */
import type { TopLevelSpec } from "vega-lite";
import type { Dataset } from "../analysis/dataset.js";
import { CONFIG, type Fragment, type Panel } from "../charts/chart.js";
import { type Contents, captionOf } from "./caption.js";
import { Names } from "./names.js";

export interface PaperFigure {
  name: string;
  spec: TopLevelSpec;
  caption: string;
}

export type Drawing = (Contents & { drawn: Panel }) | undefined;

/** Scaled to one column of a paper, this width makes the charts' 11-pixel type 7.3 points. */
export const WIDTH = 356;

function specOf({ data, layer, height: given }: Panel): TopLevelSpec {
  // Vega-Lite warns of a height in steps when it fits the width.
  const rows = new Set(data.values.map(({ row, label }) => row ?? label)).size;
  const height = typeof given === "number" ? given : given.step * rows;
  const autosize = { type: "fit-x", contains: "padding" };
  return JSON.parse(JSON.stringify({ width: WIDTH, height, autosize, padding: 3, data, layer, config: CONFIG }));
}

/** Empty if there is nothing to draw. */
export function figure(dataset: Dataset, name: string, draw: (names: Names) => Drawing): PaperFigure[] {
  const names = new Names(dataset);
  const drawing = draw(names);
  if (!drawing) return [];
  const caption = captionOf(dataset, { ...drawing, lead: [...drawing.lead, ...names.key()] });
  return [{ name, spec: specOf(drawing.drawn), caption }];
}

export const markOf = (layer: Fragment): Fragment => layer.mark as Fragment;

/** Turns a panel's round marks into the configs' own markers. `shapeOf` takes a row's label. */
export function withMarkers(
  drawn: Panel,
  shapeOf: (label: unknown) => string,
  isMarker = (layer: Fragment): boolean => markOf(layer).type === "circle",
): Panel {
  const shape = { field: "shape", type: "nominal", scale: null };
  const marked = (layer: Fragment): Fragment => ({
    ...layer,
    mark: { ...markOf(layer), type: "point", filled: markOf(layer).type === "circle" },
    encoding: { ...(layer.encoding as Fragment), shape },
  });
  return {
    ...drawn,
    data: { values: drawn.data.values.map((row) => ({ ...row, shape: shapeOf(row.label) })) },
    layer: drawn.layer.map((layer) => (isMarker(layer) ? marked(layer) : layer)),
  };
}
