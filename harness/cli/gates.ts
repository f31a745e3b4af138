/** The `check` and `compare` commands, and the Markdown, JUnit and JSON outputs that they share. */
import { appendFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { InputError, withFile } from "../../files/errors.js";
import { assertWritable, writeFileWhole } from "../../files/write.js";
import { PHASES, type Phase } from "../../record/results.js";
import type { GateResult } from "../../reports/analysis/gate.js";
import { gateTerminal } from "../../reports/gate-terminal.js";
import { gateMarkdown } from "../../reports/tables/gate.js";
import { gateJunit } from "../../reports/tables/junit.js";
import { paletteOf } from "../../reports/tables/terminal.js";
import { CHECK_DEFAULTS, type CheckOptions, check } from "../commands/check/check.js";
import { type CompareOptions, compare } from "../commands/compare/compare.js";
import { COMPARE_DEFAULTS } from "../commands/gate-options.js";
import {
  percent,
  type SelectionFlags,
  seconds,
  selectionOf,
  withExamples,
  withSelection,
  withSettings,
} from "./options.js";
import { palette, print, warn } from "./terminal.js";

type GateFlags = SelectionFlags & {
  summary?: string;
  junit?: string;
  json?: boolean;
  details?: boolean;
  baseline?: string;
};

function withOutputs(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("--details", "print every row, and not just the worst")
    .option(
      "--summary <file>",
      "write a Markdown summary, or - to print it ($GITHUB_STEP_SUMMARY gets one in any case)",
    )
    .option("--junit <file>", "write JUnit XML, or - to print it")
    .option("--json", "print the result as JSON");
}

/** GitHub drops a step's summary if it is larger. */
const STEP_SUMMARY_BYTES = 1024 * 1024;

function appendStepSummary(path: string, result: GateResult): void {
  withFile("write", path, () => {
    const maxBytes = STEP_SUMMARY_BYTES - (statSync(path, { throwIfNoEntry: false })?.size ?? 0);
    const text = gateMarkdown(result, { maxBytes });
    if (text) appendFileSync(path, text);
    else warn("$GITHUB_STEP_SUMMARY is full, so this summary is left out of it.");
  });
}

function checkOutputs({ summary, junit, json, baseline }: GateFlags): void {
  if ([summary === "-", junit === "-", json].filter(Boolean).length > 1)
    throw new InputError(
      "only one of --summary -, --junit - and --json can have standard output; give the others a file",
    );
  for (const [flag, path] of Object.entries({ summary, junit })) {
    if (path && baseline && resolve(path) === resolve(baseline))
      throw new InputError(`--${flag} ${path} would replace the baseline; give it another file`);
  }
  for (const path of [summary, junit]) if (path) assertWritable(path);
  const step = process.env.GITHUB_STEP_SUMMARY;
  if (step) withFile("write", step, () => appendFileSync(step, ""));
}

/** Checks that the outputs can be written, runs the gate, and then writes them and sets the exit code. */
async function runGate(flags: GateFlags, gate: () => Promise<GateResult>): Promise<void> {
  checkOutputs(flags);
  const result = await gate();
  const { summary, junit, json, details } = flags;
  if (json) print(JSON.stringify({ formatVersion: 1, ...result }, null, 2));
  else if (summary === "-" || junit === "-") warn(gateTerminal(result, paletteOf(false), details));
  else print(gateTerminal(result, palette, details));
  const step = process.env.GITHUB_STEP_SUMMARY;
  if (step) appendStepSummary(step, result);
  if (summary && summary !== step) writeFileWhole(summary, gateMarkdown(result));
  if (junit) writeFileWhole(junit, gateJunit(result));
  process.exitCode = result.exitCode;
}

export function addGateCommands(program: Command): void {
  const checkCommand = withSelection(
    program.command("check").description("gate sizes, memory and instructions against a baseline file"),
  )
    .option("--update", "write the baseline")
    .option("--baseline <file>", "the baseline", CHECK_DEFAULTS.baseline)
    .optionsGroup("Tolerances:")
    .option("--size-tolerance <percent>", "by which a patch may grow", percent, CHECK_DEFAULTS.sizeTolerance)
    .option("--memory-tolerance <percent>", "by which memory may grow", percent, CHECK_DEFAULTS.memoryTolerance)
    .option(
      "--instruction-tolerance <percent>",
      `with --instructions: by which a count may grow (default: ${CHECK_DEFAULTS.instructionTolerance})`,
      percent,
    )
    .action(async (old: string | undefined, next: string | undefined, flags: GateFlags & CheckOptions) =>
      runGate(flags, () => check(selectionOf(old, next, flags))),
    );
  withExamples(
    withSettings(withOutputs(checkCommand)),
    "check -a ./mine.ts --update",
    "check -a ./mine.ts --junit check.xml",
  );

  const compareCommand = withSelection(
    program.command("compare").description("gate time or instructions: measure a base and a candidate side by side"),
  )
    .option("--base-ref <ref>", "take the base from this git ref")
    .option("--build <command>", "with --base-ref: run this in the base's copy before it is loaded")
    .option(
      "--threshold <percent>",
      `the change that counts (default: ${COMPARE_DEFAULTS.threshold}, or ${COMPARE_DEFAULTS.instructionThreshold} with --instructions)`,
      percent,
    )
    .optionsGroup("The verdict:")
    .option("--strict", "an unresolved verdict exits 1")
    .option(
      "--time-budget <seconds>",
      `when to give up (default: ${COMPARE_DEFAULTS.secondsPerCell} for each pair and config)`,
      seconds,
    )
    .addOption(new Option("--phase <phase>", "gate just this phase").choices(PHASES))
    .action(
      async (
        old: string | undefined,
        next: string | undefined,
        flags: GateFlags & CompareOptions & { phase?: Phase },
      ) => runGate(flags, () => compare({ ...selectionOf(old, next, flags), phases: flags.phase && [flags.phase] })),
    );
  withExamples(
    withSettings(withOutputs(compareCommand)),
    "compare --pair gpl -a dez -a dez:hstep=2",
    "compare -a ./mine.ts --base-ref origin/main",
    "compare -a ./mine.c --base-ref origin/main --instructions",
    'compare -a ./dist/index.js --base-ref origin/main --build "npm run build" --strict',
  );
}
