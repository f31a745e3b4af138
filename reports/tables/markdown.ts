import { escapeMarkdown } from "../../files/escape.js";
import type { Table } from "./table.js";
import { fullTitle } from "./table.js";

export function markdownTable({ columns, rows, notes }: Table): string {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |\n`;
  return [
    line(columns.map((column) => escapeMarkdown(fullTitle(column)))),
    line(columns.map(({ numeric }) => (numeric ? "--:" : ":--"))),
    ...rows.map(({ cells }) =>
      line(cells.map(({ text, best }) => (best ? `**${escapeMarkdown(text)}**` : escapeMarkdown(text)))),
    ),
    notes.length > 0 ? `\n${escapeMarkdown(notes.join(" "))}\n` : "",
  ].join("");
}
