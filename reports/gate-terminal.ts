/** What `check` and `compare` print: the worst rows that fit one screen, what was gated, and last the verdict. */
import { oneLine } from "../files/escape.js";
import { whole } from "../record/units.js";
import { type GateResult, type Verdict, worstFirst } from "./analysis/gate.js";
import { notableVerdicts } from "./tables/gate.js";
import { type Palette, paletteOf, TERMINAL_WIDTH, terminalParagraph } from "./tables/terminal.js";
import { splitSummary, tally } from "./text/gate.js";
import { wrap } from "./text/wrap.js";

const MAX_LINES = 30;
const MAX_LINES_OF_ROW = 4;
const MAX_LINES_OF_NOTES = 12;
/** With less room than this beside the names, a row's text goes below them. */
const MIN_TEXT_WIDTH = 40;
const GAP = "  ";
const COLOURS = { failed: "red", error: "red", skipped: "yellow", passed: "green" } as const;

const clipped = (lines: string[], most: number): string[] =>
  lines.length > most ? [...lines.slice(0, most - 1), "(--details has the rest)"] : lines;

/** Returns the lines of the heading, and then those of each verdict. */
function rowsOf(verdicts: Verdict[], palette: Palette, mostLines: number): string[][] {
  const headings = ["Pair", "Config", "Verdict"];
  const names = verdicts.map(({ pair, subject, verdict }) => [pair, subject, verdict].map(oneLine));
  const widths = headings.map((heading, i) =>
    names.reduce((most, row) => Math.max(most, row[i].length), heading.length),
  );
  const padded = (row: string[]): string[] => row.map((text, i) => text.padEnd(widths[i]));
  const namesWidth = widths.reduce((sum, width) => sum + width + GAP.length, 0);
  const isBeside = TERMINAL_WIDTH - namesWidth >= MIN_TEXT_WIDTH;
  const indent = isBeside ? namesWidth : GAP.length;
  const rows = verdicts.map(({ outcome, detail, description = detail }, i) => {
    const [pair, subject, verdict] = padded(names[i]);
    const text = clipped(wrap(oneLine(description), TERMINAL_WIDTH - indent), mostLines);
    const coloured = verdict.replace(names[i][2], (word) => palette[COLOURS[outcome]](word));
    const head =
      namesWidth > TERMINAL_WIDTH
        ? wrap(names[i].join(GAP), TERMINAL_WIDTH)
        : [[pair, subject, coloured, (isBeside && text.shift()) || ""].join(GAP).trimEnd()];
    return [...head, ...text.map((line) => " ".repeat(indent) + line)];
  });
  const heading = namesWidth > TERMINAL_WIDTH ? headings : [...padded(headings), isBeside ? "Detail" : ""];
  return [[palette.bold(heading.join(GAP).trimEnd())], ...rows];
}

/** The worst rows that fit in `room` lines, with a count of the others. */
function fittingRows(verdicts: Verdict[], palette: Palette, room: number): string[] {
  for (let count = Math.min(verdicts.length, room); count > 0; count--) {
    const rest = verdicts.slice(count);
    const more = rest.length > 0 ? `And ${whole(rest.length)} more (${tally(rest)}). --details lists them.` : "";
    const lines = [
      ...rowsOf(verdicts.slice(0, count), palette, MAX_LINES_OF_ROW).flat(),
      ...wrap(more, TERMINAL_WIDTH),
    ];
    if (lines.length <= room || count === 1) return lines;
  }
  return [];
}

/** Green is only for a gate that left nothing open. */
function colourOf({ exitCode, verdicts }: GateResult): "red" | "yellow" | "green" {
  if (exitCode !== 0) return "red";
  return verdicts.every(({ outcome }) => outcome === "passed") ? "green" : "yellow";
}

export function gateTerminal(result: GateResult, palette = paletteOf(false), details = false): string {
  const { verdict, notes } = splitSummary(result.summary);
  const ending = [
    ...clipped(wrap(oneLine(notes), TERMINAL_WIDTH), details ? Infinity : MAX_LINES_OF_NOTES),
    ...terminalParagraph(verdict)
      .split("\n")
      .map((line) => palette.bold(palette[colourOf(result)](line))),
  ];
  const rows =
    details && result.verdicts.length > 0
      ? rowsOf(worstFirst(result.verdicts), palette, Infinity).flat()
      : fittingRows(notableVerdicts(result), palette, MAX_LINES - ending.length - 1);
  return [...rows, ...(rows.length > 0 ? [""] : []), ...ending].join("\n");
}
