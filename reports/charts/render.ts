import { createRequire } from "node:module";
import { renderAsync } from "@resvg/resvg-js";
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";

const require = createRequire(import.meta.url);
/** The font ships with the package, so that a PNG is the same on every machine. */
const FONT_FILES = ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf"].map((file) =>
  require.resolve(`dejavu-fonts-ttf/ttf/${file}`),
);
const PNG_SCALE = 2;

/** Widths in ems, rounded up from DejaVu Sans's. Vega's own guess is too wide for Latin text, and too narrow for CJK. */
const WIDTHS: [RegExp, number][] = [
  [/[ ijl.,:;'|/]/, 0.34],
  [/[ftr()[\]!-]/, 0.42],
  [/[mwMW%@]|[\u2e80-\u{10ffff}]/u, 1],
  [/[a-z0-9_†‡]/, 0.64],
];

interface TextItem {
  fontSize?: number;
  fontWeight?: string;
}

function textWidth({ fontSize = 11, fontWeight }: TextItem, text: unknown): number {
  const ems = [...String(text ?? "")].reduce(
    (sum, character) => sum + (WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.84),
    0,
  );
  return ems * fontSize * (fontWeight === "bold" ? 1.14 : 1);
}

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
