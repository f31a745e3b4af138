import { appendFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { withFile } from "../../corpus/errors.js";
import { PHASES, type Phase } from "../../reports/results.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { type GateResult, gateJunit, gateMarkdown, verdictTable } from "../../reports/verdicts.js";
import { CHECK_DEFAULTS, type CheckOptions, check } from "../gates/check.js";
import { COMPARE_DEFAULTS, type CompareOptions, compare } from "../gates/compare.js";
import { writeFileWhole } from "../store/write.js";
import { percent, type SelectionFlags, seconds, selectionOf, withExamples, withSelection } from "./options.js";
import { print } from "./terminal.js";

type GateFlags = SelectionFlags & { summary?: string; junit?: string; json?: boolean };

function withOutputs(command: Command): Command {
  return command
    .option("--summary <file>", "write a Markdown summary (it is also appended to $GITHUB_STEP_SUMMARY)")
    .option("--junit <file>", "write JUnit XML")
    .option("--json", "print the result as JSON");
}

function publish(result: GateResult, { summary, junit, json }: GateFlags): void {
  const table = verdictTable(result);
  if (json) print(JSON.stringify({ formatVersion: 1, ...result }, null, 2));
  else print(`${table.rows.length > 0 ? `${terminalTable(table)}\n` : ""}${result.summary}`);
  const step = process.env.GITHUB_STEP_SUMMARY;
  if (step) withFile("write", step, () => appendFileSync(step, gateMarkdown(result)));
  if (summary) writeFileWhole(summary, gateMarkdown(result));
  if (junit) writeFileWhole(junit, gateJunit(result));
  process.exitCode = result.exitCode;
}

export function addGateCommands(program: Command): void {
  const checkCommand = withSelection(
    program.command("check").description("gate patch sizes and memory against a baseline file"),
  )
    .option("--baseline <file>", "the baseline", CHECK_DEFAULTS.baseline)
    .option("--update", "write the baseline")
    .option("--size-tolerance <percent>", "by which a patch may grow", percent, CHECK_DEFAULTS.sizeTolerance)
    .option("--memory-tolerance <percent>", "by which memory may grow", percent, CHECK_DEFAULTS.memoryTolerance)
    .action(async (old: string | undefined, next: string | undefined, flags: GateFlags & CheckOptions) =>
      publish(await check(selectionOf(old, next, flags)), flags),
    );
  withExamples(withOutputs(checkCommand), "check -a ./mine.ts --update", "check -a ./mine.ts --junit check.xml");

  const compareCommand = withSelection(
    program.command("compare").description("gate time: measure a base and a candidate side by side"),
  )
    .option("--base-ref <ref>", "take the base from this git ref")
    .option("--threshold <percent>", "the change that counts", percent, COMPARE_DEFAULTS.threshold)
    .option(
      "--time-budget <seconds>",
      `when to give up (default: ${COMPARE_DEFAULTS.secondsPerCell} for each pair and config)`,
      seconds,
    )
    .addOption(new Option("--phase <phase>", "gate just this one").choices(PHASES))
    .action(
      async (
        old: string | undefined,
        next: string | undefined,
        flags: GateFlags & CompareOptions & { phase?: Phase },
      ) => publish(await compare({ ...selectionOf(old, next, flags), phases: flags.phase && [flags.phase] }), flags),
    );
  withExamples(
    withOutputs(compareCommand),
    "compare --pair gpl -a dez -a dez:hstep=2",
    "compare -a ./mine.ts --base-ref origin/main",
  );
}
