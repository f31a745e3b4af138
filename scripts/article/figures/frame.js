// What the article's charts share: large type, and a title that says what is shown.
import { CONFIG, INK } from "../../../dist/reports/charts/chart.js";
import { renderPng, renderSvg } from "../../../dist/reports/charts/render.js";

export const FONT_SIZE = 13;

const sizes = { labelFontSize: FONT_SIZE, titleFontSize: FONT_SIZE };
const config = {
  ...CONFIG,
  concat: { spacing: 36 },
  text: { fontSize: FONT_SIZE, color: INK },
  title: { ...CONFIG.title, fontSize: 14, subtitleFontSize: FONT_SIZE, offset: 10 },
  axis: { ...CONFIG.axis, ...sizes },
  legend: { ...CONFIG.legend, ...sizes },
};

/** Draws panels side by side, and returns a PNG. */
export async function drawPanels(text, subtitle, panels) {
  const title = { text, subtitle, fontSize: 17, offset: 20, subtitlePadding: 8, subtitleLineHeight: 18 };
  return renderPng(await renderSvg({ title, background: "white", padding: 18, hconcat: panels, config }));
}

export const quantity = (field, title, more = {}) => ({ field, type: "quantitative", title, ...more });
/** One row for each name, in the order of the data. */
export const NAME_ROWS = {
  field: "name",
  type: "nominal",
  sort: null,
  title: null,
  axis: { ticks: false, domain: false, labelPadding: 8 },
};
