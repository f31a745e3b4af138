/** The `tune` command. */
import { join } from "node:path";
import { type Command, Option } from "commander";
import { counted } from "../../record/units.js";
import { AGGREGATES } from "../commands/tune/goal.js";
import type { TuneOptions } from "../commands/tune/options.js";
import { DEFAULT_BUDGET, tune } from "../commands/tune/tune.js";
import {
  collect,
  count,
  type SelectionFlags,
  selectionOf,
  withExamples,
  withSelection,
  withSettings,
} from "./options.js";
import { palette, print, warn } from "./terminal.js";
import { tuneText } from "./tune-text.js";

type TuneFlags = SelectionFlags & TuneOptions & { json?: boolean; details?: boolean };

async function tuneCommand(old: string | undefined, next: string | undefined, flags: TuneFlags): Promise<void> {
  const result = await tune(selectionOf(old, next, flags));
  const [failure] = result.failures;
  if (failure)
    warn(
      `${counted(result.failures.length, "config")} failed or were skipped, such as ${failure.config}: ${failure.reason}`,
    );
  if (flags.json) print(JSON.stringify(result, null, 2));
  else {
    print(tuneText(result, palette, flags.details));
    if (result.out !== undefined) print(`Report: ${join(result.out, "report.html")}`);
  }
  if (!result.best || result.heldOut?.meetsConstraints === false) process.exitCode = 1;
}

export function addTuneCommand(program: Command): void {
  const command = withSelection(
    program.command("tune").description("search specs and their ranges for the best config"),
  )
    .option("--minimize <column>", "a column of results.csv: a size, time, memory or count", "patch_bytes")
    .option("--where <constraint>", "such as 'decode_footprint_bytes<=24MiB'; repeatable", collect)
    .option("-o, --out <dir>", "also measure the configs tried side by side, and write a run's outputs")
    .option("--details", "also print the remaining configs and columns, and every failure")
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
    "tune -a dez:hsize=4..32:hstep=1..32 --where 'encode_footprint_bytes<=256KiB' -o tuned",
    "tune old.bin new.bin -a ./mine.ts:level=1..9 --minimize encode_ms --where 'patch_bytes<=20000'",
    "tune -a vcdiff:level=1..9 -a zstd --minimize compressed_bytes --aggregate total --where 'decode_footprint_bytes<=24MiB'",
  );
}
