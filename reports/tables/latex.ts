import { escapeLatex } from "../../files/escape.js";
import type { Table } from "./table.js";
import { fullTitle } from "./table.js";

/** The tables need just booktabs, graphicx and \dbchar. */
const PREAMBLE = String.raw`\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{booktabs,graphicx,iftex}
% \dbchar sets a character by its code point, or shows the code where the font lacks it.
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \newcommand{\dbchar}[1]{\texttt{[U+#1]}}
\else
  \newcommand{\dbchar}[1]{\iffontchar\font"#1 \char"#1 \else\texttt{[U+#1]}\fi}
\fi
\setlength{\parindent}{0pt}
\begin{document}
`;

export function shrunkToFit(box: string): string {
  return `\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{${box}}`;
}

export function tabular({ columns, rows }: Table, escaped = escapeLatex, heading = escaped): string {
  const line = (cells: string[]): string => `${cells.join(" & ")} \\\\`;
  const alignment = columns.map(({ numeric, wraps }) => (numeric ? "r" : wraps ? "p{5cm}" : "l")).join("");
  return [
    `\\begin{tabular}{${alignment}}`,
    "\\toprule",
    line(columns.map((column) => (column.numeric ? heading : escaped)(fullTitle(column)))),
    "\\midrule",
    ...rows.map(({ cells }) =>
      line(cells.map(({ text, best }) => (best ? `\\textbf{${escaped(text)}}` : escaped(text)))),
    ),
    "\\bottomrule",
    "\\end{tabular}",
  ].join("\n");
}

function latexTable(table: Table): string {
  return [
    "\\begin{table}[!ht]\\centering\\small",
    `\\caption{${escapeLatex(table.title)}}\\smallskip`,
    shrunkToFit(`%\n${tabular(table)}`),
    `\\par\\smallskip{\\footnotesize ${escapeLatex(table.notes.join(" "))}\\par}`,
    "\\end{table}",
  ].join("\n");
}

export function latexDocument(tables: Table[], notes: string[]): string {
  // LaTeX holds only so many floats at once.
  const body = tables.map((table, i) => latexTable(table) + (i % 12 === 11 ? "\n\\clearpage" : ""));
  return `${PREAMBLE}${[...notes.map(escapeLatex), ...body].join("\n\n")}\n\\end{document}\n`;
}
