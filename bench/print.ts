/** Prints a benchmark's figures beside its targets. */
import { textTable } from "../reports/tables/table.js";
import { terminalTable } from "../reports/tables/terminal.js";

export const verdict = (met: boolean): string => (met ? "met" : "MISSED");

export function show(title: string, headings: string[], rows: string[][]): void {
  console.log(terminalTable(textTable(title, headings, rows, [...headings.keys()].slice(1))));
}
