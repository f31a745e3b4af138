import CliTable from "cli-table3";
import { oneLine } from "../../files/escape.js";
import type { Table } from "./table.js";

const EDGES = [
  "top",
  "bottom",
  "left",
  "right",
  "mid",
  "top-mid",
  "top-left",
  "top-right",
  "bottom-mid",
  "bottom-left",
  "bottom-right",
  "left-mid",
  "mid-mid",
  "right-mid",
];

/** A star marks the best. The caller prints the notes, since several tables often share them. */
export function terminalTable({ title, columns, rows }: Table): string {
  const table = new CliTable({
    chars: { ...Object.fromEntries(EDGES.map((edge) => [edge, ""])), middle: "  " },
    style: { "padding-left": 0, "padding-right": 0, head: [], border: [] },
    colAligns: columns.map(({ numeric }) => (numeric ? "right" : "left")),
  });
  table.push(columns.map((column) => oneLine(column.title)));
  for (const { cells } of rows) table.push(cells.map(({ text, best }) => (best ? "*" : "") + oneLine(text)));
  return `${title ? `${oneLine(title)}\n` : ""}${table.toString().replace(/ +$/gm, "")}\n`;
}
