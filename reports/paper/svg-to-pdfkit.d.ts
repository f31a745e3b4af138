/** The part of SVG-to-PDFKit that is used. The package has no types. */
declare module "svg-to-pdfkit" {
  interface Options {
    width: number;
    height: number;
    /** Takes the SVG's pixels for points. */
    assumePt: boolean;
    fontCallback(family: string, bold: boolean): string;
  }
  export default function draw(document: PDFKit.PDFDocument, svg: string, x: number, y: number, options: Options): void;
}
