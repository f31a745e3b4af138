/** Tables, answers and paragraphs as text that fits a terminal. */
import CliTable from "cli-table3";
import colours from "picocolors";
import { oneLine } from "../../files/escape.js";
import type { AnswerLine } from "../text/answer-line.js";
import { wrap } from "../text/wrap.js";
import { blocksOf, groupsOf, type Table, withColumns } from "./table.js";

export type Palette = ReturnType<typeof colours.createColors>;
export const paletteOf = (coloured: boolean): Palette => colours.createColors(coloured);
const PLAIN = paletteOf(false);

export const TERMINAL_WIDTH = 100;
const GAP = "  ";
const EDGES = ["top", "bottom", "left", "right", "mid"].flatMap((edge) => [
  edge,
  `${edge}-mid`,
  `${edge}-left`,
  `${edge}-right`,
]);

function linesOf({ columns, rows }: Table, palette: Palette): string[] {
  const table = new CliTable({
    chars: { ...Object.fromEntries(EDGES.map((edge) => [edge, ""])), middle: GAP },
    style: { "padding-left": 0, "padding-right": 0, head: [], border: [] },
    colAligns: columns.map(({ numeric }) => (numeric ? "right" : "left")),
  });
  const groups = groupsOf(columns);
  // The first column of a group is wider, which sets the groups apart and leaves room for a long heading.
  const titles = columns.map(({ title, group }, i) => {
    const alone = group && groups.some((each) => each.title === group && each.span === 1);
    return oneLine(title)
      .padStart(alone ? group.length : 0)
      .replace(/^/, group && group !== columns[i - 1]?.group ? GAP : "");
  });
  table.push(titles.map(palette.bold));
  for (const { cells, faint } of rows)
    table.push(cells.map(({ text, best }) => (best ? palette.green : faint ? palette.dim : String)(oneLine(text))));
  const lines = table.toString().split("\n");
  if (!columns.some(({ group }) => group)) return lines;
  const widths = table.options.colWidths.map((width) => (width ?? 0) + GAP.length);
  const headings = groups.map(({ title, span }) => {
    const room = widths.splice(0, span).reduce((sum, width) => sum + width) - GAP.length;
    return title.padStart(room);
  });
  return [palette.bold(headings.join(GAP)), ...lines];
}

export const fits = (table: Table): boolean =>
  linesOf({ ...table }, PLAIN).every((line) => line.trimEnd().length <= TERMINAL_WIDTH);

/** A table of numbers that is too wide loses its optional columns, and is then cut into blocks. The caller prints the notes. */
export function terminalTable(table: Table, palette = PLAIN): string {
  const required = table.columns.flatMap(({ optional }, i) => (optional ? [] : i));
  const isNumbers = table.columns.slice(1).every(({ numeric }) => numeric);
  const blocks = !isNumbers || fits(table) ? [table] : blocksOf(withColumns(table, required), fits);
  const text = blocks.map((block) => linesOf(block, palette).join("\n").replace(/ +$/gm, "")).join("\n\n");
  return `${table.title ? `${palette.bold(oneLine(table.title))}\n` : ""}${text}\n`;
}

export function terminalParagraph(...sentences: string[]): string {
  return wrap(oneLine(sentences.filter(Boolean).join(" ")), TERMINAL_WIDTH).join("\n");
}

/** Each topic starts a line, and its answer is wrapped beside it. */
export function terminalAnswer(lines: AnswerLine[], palette = PLAIN): string {
  const indent = Math.max(0, ...lines.map(({ topic }) => topic.length)) + GAP.length;
  return lines
    .map(({ topic, lead, detail }) => {
      const [first = "", ...rest] = wrap(
        oneLine([lead, detail].filter(Boolean).join(". ")),
        Math.max(40, TERMINAL_WIDTH - indent),
      );
      const head =
        palette.bold(oneLine(topic).padEnd(indent)) +
        palette.green(first.slice(0, lead.length)) +
        first.slice(lead.length);
      return [head, ...rest.map((line) => " ".repeat(indent) + line)].join("\n");
    })
    .join("\n");
}
