/** The `tune` command, and the text of its result. */
import { type Command, Option } from "commander";
import { oneLine, quoteShell } from "../../files/escape.js";
import { type Column, METRICS } from "../../record/metrics.js";
import { binarySize, change, counted, listed, significant, whole } from "../../record/units.js";
import { textTable } from "../../reports/tables/table.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import type { Figures } from "../commands/tune/candidate.js";
import { AGGREGATES } from "../commands/tune/goal.js";
import { DEFAULT_BUDGET, type TuneOptions, type TuneResult, tune } from "../commands/tune/tune.js";
import {
  collect,
  count,
  type SelectionFlags,
  selectionOf,
  withExamples,
  withSelection,
  withSettings,
} from "./options.js";
import { print, warn } from "./terminal.js";

function amount(column: Column, { values }: Pick<Figures, "values">): string {
  const value = values[column];
  return value === undefined ? "" : METRICS[column].unit === "ms" ? significant(value, 2) : whole(value);
}

function againstDefaults(column: Column, best: Figures, defaults: Figures | null): string {
  const [was, is] = [defaults?.values[column], best.values[column]];
  if (is === undefined) return "it failed";
  const against =
    defaults && was !== undefined && defaults.config !== best.config
      ? `, against ${amount(column, defaults)} with the defaults (${change(was, is)})`
      : "";
  return `${column} ${amount(column, best)}${against}`;
}

function table(title: string, all: Figures[], wanted: Column[]): string {
  const columns = [...new Set(wanted)].filter((column) => all.some(({ values }) => column in values));
  const rows = all.map((figures) => [figures.spec, ...columns.map((column) => amount(column, figures))]);
  return terminalTable(
    textTable(
      title,
      ["Config", ...columns],
      rows,
      columns.map((_, i) => i + 1),
    ),
  );
}

/** Lists the best config of each spec. Constraints apply to each pair, so their columns show the worst pair. */
function specsTable({ bySpec, columns, minimize, where }: TuneResult): string {
  const limited = columns.filter((column) => bySpec.some(({ worst }) => column in worst));
  const rows = bySpec.map((figures) => [
    figures.spec,
    amount(minimize, figures),
    ...limited.map((column) => amount(column, { values: figures.worst })),
    ...(where.length > 0 ? [figures.meetsConstraints ? "met" : "missed"] : []),
  ]);
  const headings = [
    "Config",
    minimize,
    ...limited.map((column) => `worst ${column}`),
    ...(where.length > 0 ? ["Limits"] : []),
  ];
  return terminalTable(textTable("The best of each spec", headings, rows, [1, ...limited.map((_, i) => i + 2)]));
}

const AGGREGATE_NOTES = {
  mean: " Figures are geometric means; constraints apply to each pair.",
  total: " Sizes and times are totals; constraints apply to each pair.",
};

function show(result: TuneResult): void {
  const { best, nearest, ties, defaults, front, heldOut, minimize, columns, bySpec, pairs } = result;
  if (best) {
    print(`Best: ${oneLine(quoteShell(best.spec))}`);
    for (const column of columns) {
      const showsWorst = pairs.length > 1 && column in best.worst;
      const worst = showsWorst ? `; ${amount(column, { values: best.worst })} on the worst pair` : "";
      print(`  ${againstDefaults(column, best, defaults)}${worst}`);
    }
    if (best.runtimeBytes && columns.some((column) => METRICS[column].pass === "memory"))
      for (const note of [
        `The runtime needs ${binarySize(best.runtimeBytes)} on top of that.`,
        ...(best.memoryNotes ?? []),
      ])
        print(`  ${oneLine(note)}`);
    if (ties.length > 0)
      print(
        `  A tie${METRICS[minimize].pass === "size" ? "" : ", within noise,"} with ${oneLine(listed(ties.map(({ spec }) => spec)))}`,
      );
  } else {
    print(
      result.where.length > 0
        ? `No config that was tried meets ${result.where.join(" and ")}.`
        : "No config that was tried works.",
    );
    if (nearest.length > 0 && bySpec.length < 2) print(`\n${table("Nearest", nearest, columns).trimEnd()}`);
  }
  if (heldOut) {
    const broken = heldOut.meetsConstraints ? "" : "; it does not meet the constraints there";
    print(
      `  On ${oneLine(listed(heldOut.pairs))}, left out of the search: ${againstDefaults(minimize, heldOut.best, heldOut.defaults)}${broken}`,
    );
  }
  if (bySpec.length > 1) print(`\n${specsTable(result).trimEnd()}`);
  else if (best && front.length > 0)
    print(`\n${table("Pareto front among the finalists", front, [...result.frontColumns, ...columns]).trimEnd()}`);
  const means = pairs.length > 1 ? AGGREGATE_NOTES[result.aggregate] : "";
  print(
    `\nTried ${whole(result.evaluated)} of ${counted(result.gridSize, "config")} on ${oneLine(listed(result.pairs))}, with seed ${result.seed}.${means}`,
  );
}

type TuneFlags = SelectionFlags & TuneOptions & { json?: boolean };

async function tuneCommand(old: string | undefined, next: string | undefined, flags: TuneFlags): Promise<void> {
  const result = await tune(selectionOf(old, next, flags));
  const [failure] = result.failures;
  if (failure)
    warn(
      `${counted(result.failures.length, "config")} failed or were skipped, such as ${failure.config}: ${failure.reason}`,
    );
  if (flags.json) print(JSON.stringify(result, null, 2));
  else show(result);
  if (!result.best || result.heldOut?.meetsConstraints === false) process.exitCode = 1;
}

export function addTuneCommand(program: Command): void {
  const command = withSelection(
    program.command("tune").description("search specs and their ranges for the best config"),
  )
    .option("--minimize <column>", "a column of results.csv: a size, time, memory or count", "patch_bytes")
    .option("--where <constraint>", "such as 'decode_footprint_bytes<=24MiB'; repeatable", collect)
    .option("--json", "print the result as JSON")
    .optionsGroup("The search:")
    .option("--budget <configs>", "the most configs to try, shared among the specs", count, DEFAULT_BUDGET)
    .addOption(
      new Option("--aggregate <how>", "minimise the geometric mean over pairs, or the sum")
        .choices(AGGREGATES)
        .default("mean"),
    )
    .option("--holdout", "test the winner on pairs left out of the search (default, except for a total)")
    .option("--no-holdout", "search on every pair, and leave none out to test the winner on")
    .action(tuneCommand);
  withExamples(
    withSettings(command),
    "tune -a dez:hsize=4..32:hstep=1..32 --where 'encode_alloc_bytes<=256KiB'",
    "tune old.bin new.bin -a ./mine.ts:level=1..9 --minimize encode_ms --where 'patch_bytes<=20000'",
    "tune -a vcdiff:level=1..9 -a zstd --minimize compressed_bytes --aggregate total --where 'decode_footprint_bytes<=24MiB'",
  );
}
