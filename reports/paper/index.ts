import type { Dataset } from "../analysis/dataset.js";
import { renderSvg } from "../charts/render.js";
import { figureFragment } from "./fragments.js";
import { pdfOf } from "./pdf.js";
import { ratioFigures } from "./ratio-figures.js";
import { tableFiles } from "./tables.js";
import { tradeoffFigures } from "./tradeoff-figures.js";

/** The contents of paper/, by path. */
export async function paperFiles(dataset: Dataset): Promise<Map<string, string | Uint8Array>> {
  const files = new Map<string, string | Uint8Array>();
  for (const [name, fragment] of tableFiles(dataset)) files.set(`paper/${name}.tex`, fragment);
  for (const { name, spec, caption } of [...ratioFigures(dataset), ...tradeoffFigures(dataset)]) {
    files.set(`paper/${name}.pdf`, await pdfOf(await renderSvg(spec), dataset.results.created));
    files.set(`paper/${name}.tex`, figureFragment(name, caption));
  }
  return files;
}
