/** Floats to \input, each with a caption and a label. They need graphicx and booktabs, and define nothing outside themselves. */
import { escapeLatex } from "../../files/escape.js";
import { PAPER_MARK } from "../file-names.js";
import { shrunkToFit, tabular } from "../tables/latex.js";
import type { Table } from "../tables/table.js";
import { blocksOf } from "../tables/table.js";

/** About how many characters of \footnotesize fit across one column, and across two. */
const [ONE_COLUMN, TWO_COLUMNS] = [62, 124];
const COLUMN_GAP = 2;
const LONGEST_HEADING = 10;
/** More sentences than this, with their caption, may be too tall for one column. */
const MAX_NARROW_SENTENCES = 4;

/**
 * Escapes text for a document whose preamble we do not control. It may use LaTeX's default font encoding, which lacks
 * the characters replaced here.
 */
function text(words: string): string {
  return escapeLatex(words)
    .replaceAll("\\textquotedbl{}", "\\texttt{\\symbol{34}}")
    .replace(/[ÐÞðþ]/g, (letter) => `\\dbchar{00${letter.charCodeAt(0).toString(16).toUpperCase()}}`);
}

/** A line may break inside a long spec, which would otherwise stick out of the column, but not at the hyphens of a flag. */
function prose(words: string): string {
  return text(words)
    .replace(/(?<=\w[:,])(?=[a-z])/gi, "\\allowbreak{}")
    .replace(/(?<= )(\{-\})?-[\w-]+/g, "\\mbox{$&}");
}

/** A long heading is split after a comma, or else at the space nearest to its middle. */
function headingLines(title: string): string[] {
  const spaces = [...title.matchAll(title.includes(", ") ? /(?<=,) /g : / /g)].map(({ index }) => index);
  const [at] = spaces.sort((a, b) => Math.abs(2 * a - title.length) - Math.abs(2 * b - title.length));
  return title.length > LONGEST_HEADING && at ? [title.slice(0, at), title.slice(at + 1)] : [title];
}

function heading(title: string): string {
  const lines = headingLines(title).map(text);
  return lines.length > 1 ? `\\begin{tabular}[b]{@{}r@{}}${lines.join("\\\\")}\\end{tabular}` : lines[0];
}

function float(environment: string, lines: string[]): string {
  const dbchar = lines.some((line) => line.includes("\\dbchar"))
    ? ["\\providecommand{\\dbchar}[1]{\\texttt{[U+#1]}}"]
    : [];
  const all = [
    `% ${PAPER_MARK}. The next report replaces or removes this file.`,
    `\\begin{${environment}}[tbp]`,
    "\\centering",
    ...dbchar,
    ...lines,
  ];
  return `${all.join("\n")}\n\\end{${environment}}\n`;
}

/**
 * The fragment looks for the PDF in its own folder, and then on graphicx's search path. LaTeX from before 2020 has no
 * \CurrentFilePath, so there the folder is assumed to be paper/.
 */
export function figureFragment(name: string, caption: string): string {
  const include = (folder: string): string => shrunkToFit(`\\includegraphics{${folder}${name}.pdf}`);
  return float("figure", [
    "\\providecommand{\\CurrentFilePath}{paper}%",
    `\\IfFileExists{\\CurrentFilePath/${name}.pdf}%`,
    `  {${include("\\CurrentFilePath/")}}%`,
    `  {${include("")}}`,
    `\\caption{${prose(caption)}}`,
    `\\label{fig:${name}}`,
  ]);
}

function tableFloat(environment: string, name: string, caption: string, body: string[]): string {
  return float(environment, [
    `\\caption{${prose(caption)}}`,
    `\\label{tab:${name}}`,
    "\\smallskip\\footnotesize\\setlength{\\tabcolsep}{4pt}",
    ...body,
  ]);
}

function widthOf({ columns, rows }: Table): number {
  const widths = columns.map(({ title }, i) =>
    Math.max(...headingLines(title).map(({ length }) => length), ...rows.map(({ cells }) => cells[i].text.length)),
  );
  return widths.reduce((sum, width) => sum + width + COLUMN_GAP, 0);
}

export function tableFragment(name: string, table: Table, caption: string): string {
  // Shrinking a wide table would make it illegible.
  const blocks = blocksOf(table, (block) => widthOf(block) <= TWO_COLUMNS).map((block) =>
    shrunkToFit(`%\n${tabular(block, text, heading)}`),
  );
  return tableFloat(widthOf(table) <= ONE_COLUMN ? "table" : "table*", name, caption, [
    blocks.join("\n\\par\\medskip\n"),
  ]);
}

/** Each sentence has a line of its own, to be copied into running text. */
export function sentencesFragment(name: string, caption: string, sentences: string[]): string {
  return tableFloat(sentences.length > MAX_NARROW_SENTENCES ? "table*" : "table", name, caption, [
    "\\begin{tabular}{@{}p{\\linewidth}@{}}",
    "\\toprule",
    sentences.map((sentence) => `${prose(sentence)}\n\\\\`).join(" \\addlinespace\n"),
    "\\bottomrule",
    "\\end{tabular}",
  ]);
}
