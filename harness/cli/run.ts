/** The commands that write or redraw results: `run`, `report`, `merge` and `history`. */
import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../files/errors.js";
import { isFinding, type Results } from "../../record/results.js";
import { Dataset, type ReportOptions } from "../../reports/analysis/dataset.js";
import { failuresTable } from "../../reports/tables/results.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { terminalDetails, terminalSummary } from "../../reports/terminal.js";
import { merge } from "../commands/cluster/merge.js";
import { runOnSlurm, type SlurmOptions } from "../commands/cluster/slurm.js";
import { run } from "../commands/run.js";
import type { Shard } from "../plan/shards.js";
import { chartHistory } from "../store/history.js";
import { report } from "../store/output-folder.js";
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

type RunFlags = SelectionFlags & Partial<SlurmOptions> & { out: string; shard?: Shard; details?: boolean };

function parseShard(text: string): Shard {
  const [index, total] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= total)) throw new InvalidArgumentError("Expected I/N, with I from 1 to N, such as 2/3.");
  return { index, count: total };
}

const DETAILS = ["--details", "also print every pair's table, and the intervals"] as const;

function printResults(dataset: Dataset, details = false): void {
  if (details) print(`${terminalDetails(dataset, palette)}\n`);
  print(terminalSummary(dataset, palette));
}

function show(results: Results, { out, details }: { out: string; details?: boolean }): void {
  const dataset = new Dataset(results);
  if (results.shard) {
    const failures = failuresTable(dataset, 20);
    if (details) print(terminalDetails(dataset, palette));
    else if (failures) print(terminalTable(failures, palette));
    print(`Wrote this shard to ${out}. Join the shards with merge.`);
  } else {
    printResults(dataset, details);
    print(`Report: ${join(out, "report.html")}`);
  }
  if (results.cells.some(isFinding)) process.exitCode = 1;
}

async function runCommand(old: string | undefined, next: string | undefined, flags: RunFlags): Promise<void> {
  const options = selectionOf(old, next, flags);
  if (flags.slurm === undefined) {
    if (flags.sbatch || flags.detach) throw new InputError("--sbatch and --detach go with --slurm");
    return show(await run(options), flags);
  }
  const outcome = await runOnSlurm({ ...options, slurm: flags.slurm });
  if (outcome.state === "merged") show(outcome.results, flags);
  else if (outcome.state === "submitted")
    print(
      `Slurm job ${outcome.job} is in the queue. To collect it, run this command with --resume in place of --detach.`,
    );
  else {
    warn(`${outcome.failures.join("\n")}\nTo submit just what is missing, run this command again with --resume.`);
    process.exitCode = 1;
  }
}

export function addRunCommand(program: Command): void {
  const command = withSelection(
    program.command("run").description("measure algorithms on a corpus, or on two files or folders"),
  )
    .option("-o, --out <dir>", "the output folder", "results")
    .optionsGroup("Results:")
    .option(...DETAILS)
    .option("--reference <label>", "ratios are against this config (default: the first that is not a baseline)")
    .option("--history <file>", "also append the run to a history file")
    .option("--commit <name>", "with --history: the run's name there (default: git's HEAD)");
  withSettings(command)
    .optionsGroup("Long runs and clusters:")
    .option("--resume", "measure only what the output folder lacks")
    .option("--shard <I/N>", "measure one of N parts of the plan", parseShard)
    .addOption(
      new Option("--slurm <n>", "submit N shards as a Slurm job array, and merge them")
        .argParser(count)
        .conflicts("shard"),
    )
    .option("--sbatch <option>", "with --slurm: an option for sbatch, as --sbatch=--time=30; repeatable", collect)
    .option("--detach", "with --slurm: submit and leave; collect later with --resume")
    .action(runCommand);
  withExamples(
    command,
    "run",
    "run app-1.0.bin app-1.1.bin -a vcdiff -a xdelta3 -a ./mine.ts",
    "run --pair gpl --sizes-only -a dez:hsize=4..32:hstep=1..32",
    "run --corpus standard --slurm 9 --sbatch=--exclusive",
  );
}

export function addReportCommand(program: Command): void {
  withExamples(
    program
      .command("report")
      .description("draw a run's outputs again, or as figures for a paper")
      .argument("<dir>", "a run's output folder")
      .option("--reference <label>", "ratios are against this config (default: the run's)")
      .option("--paper", "also write paper/: PDF figures and LaTeX fragments")
      .option(...DETAILS)
      .action(async (folder: string, options: ReportOptions & { details?: boolean }) => {
        const results = await report(folder, options);
        if (!results.shard) printResults(new Dataset(results, options), options.details);
        print(results.shard ? `Wrote the CSV files in ${folder} again.` : `Report: ${join(folder, "report.html")}`);
        if (options.paper) print(`The figures, and the fragments to \\input, are in ${join(folder, "paper")}.`);
      }),
    "report results",
    "report results --reference xdelta3",
    "report results --paper",
  );
}

export function addMergeCommand(program: Command): void {
  withExamples(
    program
      .command("merge")
      .description("join shards into one run")
      .argument("<dirs...>", "the shards' output folders")
      .option("-o, --out <dir>", "the output folder", "results")
      .action(async (folders: string[], { out }: { out: string }) => show(await merge(folders, out), { out })),
    "merge shard-1 shard-2 shard-3 -o results",
  );
}

export function addHistoryCommand(program: Command): void {
  withExamples(
    program
      .command("history")
      .description("chart each cell across the commits of a history file")
      .argument("<file>", "a file written by run --history")
      .option("-o, --out <dir>", "the folder for the charts", "history")
      .action(async (file: string, { out }: { out: string }) => print((await chartHistory(file, out)).join("\n"))),
    "run --sizes-only --history history.jsonl",
    "history history.jsonl -o history",
  );
}
