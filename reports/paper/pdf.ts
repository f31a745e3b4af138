import { createRequire } from "node:module";
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import drawSvg from "svg-to-pdfkit";
import { PAPER_MARK } from "../file-names.js";

const [FONT, BOLD_FONT] = ["DejaVuSans", "DejaVuSans-Bold"].map((name) =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`),
);
/** 3.3 inches. */
const COLUMN_POINTS = 237.6;

/**
 * Converts an SVG to a vector PDF one column wide. Its date is `created` and not the current time, so that the same
 * results give the same bytes.
 */
export function pdfOf(svg: string, created: string): Promise<Uint8Array> {
  const [across, down] = (/viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg) ?? []).slice(1).map(Number);
  const scale = COLUMN_POINTS / across;
  const info = { Creator: PAPER_MARK, CreationDate: new Date(Date.parse(created) || 0) };
  const document = new PDFDocument({
    size: [COLUMN_POINTS, down * scale],
    margin: 0,
    font: FONT,
    pdfVersion: "1.4",
    info,
  });
  drawSvg(document.scale(scale), svg, 0, 0, {
    width: across,
    height: down,
    assumePt: true,
    fontCallback: (_, bold) => (bold ? BOLD_FONT : FONT),
  });
  document.end();
  return buffer(document);
}
