/** What `tune` prints: one screen with the answer, and with `details` every finalist and failure. */
import { quoteShell } from "../../files/escape.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { binarySize, counted, difference, listed, whole } from "../../record/units.js";
import { textTable } from "../../reports/tables/table.js";
import {
  type Palette,
  paletteOf,
  terminalAnswer,
  terminalParagraph,
  terminalTable,
} from "../../reports/tables/terminal.js";
import { type AnswerLine, answerLine } from "../../reports/text/answer-line.js";
import type { Figures } from "../commands/tune/candidate.js";
import type { Limit } from "../commands/tune/goal.js";
import type { TuneResult } from "../commands/tune/options.js";
import { amountIn, limitAmount, nameOf } from "./tune-units.js";

/** The screen's lines, less one for the caller to say where the report is. */
const MAX_LINES = 29;
const MAX_ROWS = 8;
const OPERATORS: Record<string, string> = { "<=": "at most", "<": "under", ">=": "at least", ">": "over" };

const capital = (text: string): string => text[0].toUpperCase() + text.slice(1);
const isMemory = (column: Column): boolean => METRICS[column].pass === "memory";
const limitText = (limit: Limit): string =>
  `${nameOf(limit.column)} ${OPERATORS[limit.operator]} ${limitAmount(limit)}`;

/** Such as "Patch size 412 bytes, 16% larger than with the defaults." */
function objectiveText({ limits, minimize }: TuneResult, own: Figures, defaults: Figures | null): string {
  const [is, was] = [own.values[minimize], defaults?.values[minimize]];
  if (is === undefined) return "It failed.";
  const amount = `${capital(nameOf(minimize))} ${amountIn(limits, minimize, is)}`;
  if (own.config === defaults?.config) return `${amount}. These are the defaults.`;
  if (!was) return `${amount}.`;
  if (is === was) return `${amount}, the same as with the defaults.`;
  const change = difference(is / was, METRICS[minimize].pass === "size" ? undefined : ["less", "more", "as much"]);
  return `${amount}, ${change} ${change.includes("times") ? "as" : "than"} with the defaults.`;
}

/** The worst value is taken over the pairs of the search and those left out. */
function limitLines({ limits, heldOut, pairs }: TuneResult, best: Figures): AnswerLine[] {
  return limits.map((limit) => {
    const { column, operator } = limit;
    const values = [best, heldOut?.best].flatMap((figures) => figures?.worst[column] ?? []);
    const worst = operator.startsWith("<") ? Math.max(...values) : Math.min(...values);
    const where = pairs.length > 1 || heldOut ? " on its worst pair" : "";
    return answerLine("Limit", "", `${capital(limitText(limit))}: it has ${amountIn(limits, column, worst)}${where}.`);
  });
}

const runtimeText = ({ limits }: TuneResult, bytes: number): string =>
  // A runtime is so much larger than most limits that their unit would make it hard to read.
  limits.some(({ column, unitSize }) => isMemory(column) && unitSize >= 1e6)
    ? amountIn(
        limits.filter(({ unitSize }) => unitSize >= 1e6),
        "encode_footprint_bytes",
        bytes,
      )
    : binarySize(bytes);

function runtimeLines(result: TuneResult, { runtimeBytes, memoryNotes = [] }: Figures): AnswerLine[] {
  if (!result.columns.some(isMemory)) return [];
  const text = runtimeBytes
    ? `The runtime itself needs ${runtimeText(result, runtimeBytes)} on top of that.`
    : "No separate figure was measured for the runtime's own memory.";
  return [answerLine("Runtime", "", text, ...memoryNotes)];
}

function answerOf(result: TuneResult, most: number): AnswerLine[] {
  const { best, ties, defaults, heldOut, limits, minimize } = result;
  if (!best) {
    const goal = limits.length > 0 ? `has ${listed(limits.map(limitText), Infinity)}` : "works";
    return [answerLine("No answer", "", `No config that was tried ${goal}.`)];
  }
  const spec = quoteShell(best.spec);
  const objective = objectiveText(result, best, defaults);
  const tied = listed(
    ties.map((each) => each.spec),
    most,
  );
  return [
    heldOut?.meetsConstraints === false
      ? answerLine(
          "No answer",
          "",
          `The best in the search, ${spec}, fails or misses a limit on the pairs left out.`,
          objective,
        )
      : answerLine("Best", spec, objective),
    ...(ties.length > 0
      ? [answerLine(METRICS[minimize].pass === "size" ? "Tied" : "Within noise", "", `${tied}.`)]
      : []),
    ...limitLines(result, best),
    ...runtimeLines(result, best),
    ...(heldOut
      ? [
          answerLine(
            "Held out",
            "",
            `Tested on ${listed(heldOut.pairs, most)}, left out of the search.`,
            objectiveText(result, heldOut.best, heldOut.defaults),
          ),
        ]
      : []),
  ];
}

/** The rows in the order in which they earn a place on the screen. */
function rowsOf({ best, defaults, nearest, bySpec, front, ties }: TuneResult, details: boolean): Figures[] {
  const others = bySpec.length > 1 ? [...bySpec, ...(details ? front : [])] : best ? front : nearest;
  const all = [best ?? others[0], defaults, ...others, ...(details ? ties : [])].flatMap((each) => each ?? []);
  return all.filter(({ config }, i) => all.findIndex((each) => each.config === config) === i);
}

function tableOf(result: TuneResult, rows: Figures[], palette: Palette, details: boolean): string {
  const { limits, minimize, best, defaults, bySpec, heldOut } = result;
  const isLimited = (column: Column): boolean => limits.some((limit) => limit.column === column);
  const value = (row: Figures, column: Column): number | undefined =>
    (column !== minimize && isLimited(column) ? row.worst : row.values)[column];
  // Several limits on memory or time would otherwise be joined by a near twin from the front.
  const extra = result.frontColumns.filter(
    (column) => details || !result.columns.some((each) => METRICS[each].pass === METRICS[column].pass),
  );
  const columns = [...new Set([...result.columns, ...extra])].filter((column) =>
    rows.some((row) => value(row, column) !== undefined),
  );
  const showsRuntime = bySpec.length > 1 && result.columns.some(isMemory);
  const sorted = rows.toSorted((a, b) => (a.values[minimize] ?? Infinity) - (b.values[minimize] ?? Infinity));
  const headings = [
    ...columns.map((column) => (/^sent_.*_ms$/.test(column) ? METRICS[column].title : capital(nameOf(column)))),
    ...(showsRuntime ? ["Runtime"] : []),
    ...(limits.length > 0 ? ["Limits"] : []),
  ];
  const isWinner = (row: Figures): boolean => row.config === best?.config && heldOut?.meetsConstraints !== false;
  const table = textTable(
    "",
    ["Config", ...headings],
    sorted.map((row) => [
      row.spec + (row.config === defaults?.config ? " (defaults)" : ""),
      ...columns.map((column) => {
        const amount = value(row, column);
        return amount === undefined ? "" : amountIn(limits, column, amount);
      }),
      ...(showsRuntime ? [row.runtimeBytes ? runtimeText(result, row.runtimeBytes) : ""] : []),
      ...(limits.length > 0 ? [row.meetsConstraints ? "met" : "missed"] : []),
    ]),
    headings.map((_, i) => i + 1),
  );
  for (const [i, column] of columns.entries())
    table.columns[i + 1].optional = !details && !result.columns.includes(column);
  for (const [i, row] of sorted.entries()) {
    table.rows[i].faint = !row.meetsConstraints;
    table.rows[i].cells[0].best = isWinner(row);
  }
  return terminalTable(table, palette).trimEnd();
}

function notesOf({ pairs, aggregate, limits, minimize, bySpec, best, front }: TuneResult, hidden: number): string[] {
  const combined = aggregate === "total" ? "Sizes and times are totals over" : "Figures are geometric means over";
  const limited = limits.some(({ column }) => column !== minimize)
    ? ", but a column with a limit shows the worst pair"
    : "";
  const shown =
    bySpec.length > 1
      ? "the best of each spec"
      : !best
        ? "the configs that came nearest"
        : front.length > 0 && "the best configs found for size, for time and for memory";
  return [
    shown ? `The table includes ${shown}.` : "",
    pairs.length > 1 ? `${combined} the ${counted(pairs.length, "pair")} searched${limited}.` : "",
    hidden > 0 ? `--details has ${counted(hidden, "more config")}.` : "",
  ];
}

export function tuneText(result: TuneResult, palette = paletteOf(false), details = false): string {
  const { evaluated, gridSize, pairs, seed, failures, minimize } = result;
  const most = details ? Infinity : 2;
  const rows = rowsOf(result, details);
  const where = details || pairs.length === 1 ? listed(pairs, most) : counted(pairs.length, "pair");
  const screen = (count: number): string =>
    [
      terminalParagraph(
        `Tried ${whole(evaluated)} of ${counted(gridSize, "config")} on ${where} for the lowest ${nameOf(minimize)}, with seed ${seed}.`,
      ),
      count > 0 && tableOf(result, rows.slice(0, count), palette, details),
      terminalAnswer(answerOf(result, most), palette),
      rows.length > 0 && terminalParagraph(...notesOf(result, rows.length - count)),
      details && failures.map(({ config, reason }) => terminalParagraph(`${config}: ${reason}`)).join("\n"),
    ]
      .filter(Boolean)
      .join("\n\n");
  if (details) return screen(rows.length);
  let count = Math.min(rows.length, MAX_ROWS);
  while (count > 0 && screen(count).split("\n").length > MAX_LINES) count--;
  return screen(count);
}
