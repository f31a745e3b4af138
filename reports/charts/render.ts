import { createRequire } from "node:module";
import { renderAsync } from "@resvg/resvg-js";
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { textWidth } from "./text-width.js";

const require = createRequire(import.meta.url);
/** The font ships with the package, so that a PNG is the same on every machine. */
const FONT_FILES = ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf"].map((file) =>
  require.resolve(`dejavu-fonts-ttf/ttf/${file}`),
);
const PNG_SCALE = 2;

/** Exported by Vega, but missing from its types. */
const internals = vega as unknown as { textMetrics: { width: typeof textWidth }; resetSVGDefIds(): void };

/** Do not run two of these at once, because Vega numbers the ids in an SVG from a global counter. */
export async function renderSvg(spec: TopLevelSpec): Promise<string> {
  internals.textMetrics.width = textWidth;
  internals.resetSVGDefIds();
  const view = new vega.View(vega.parse(compile(spec).spec), { renderer: "none" });
  const svg = await view.toSVG();
  view.finalize();
  return svg;
}

/** Most of this work is done on another thread. */
export async function renderPng(svg: string): Promise<Uint8Array> {
  // Scripts that the bundled font lacks fall back to the system's fonts.
  const loadSystemFonts = /[\u0590-\u1dff\u2e80-\u{10ffff}]/u.test(svg);
  const font = { fontFiles: FONT_FILES, loadSystemFonts, defaultFontFamily: "DejaVu Sans" };
  return (await renderAsync(svg, { font, fitTo: { mode: "zoom", value: PNG_SCALE } })).asPng();
}
