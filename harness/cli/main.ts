#!/usr/bin/env node
/**
 * The command line's entry point. It exits 0 on success, 1 if a contender, a patch or a gate failed, and 2 for bad
 * arguments or unreadable input.
 */
import { constants } from "node:os";
import { Command, CommanderError } from "commander";
import { VERSION } from "../../record/version.js";
import { addCalibrateCommand } from "./calibrate.js";
import { addChooseCommand } from "./choose.js";
import { addGateCommands } from "./gates.js";
import { addListCommand } from "./list.js";
import { withExamples } from "./options.js";
import { addPatchCommands } from "./patches.js";
import { addHistoryCommand, addMergeCommand, addReportCommand, addRunCommand } from "./run.js";
import { warn } from "./terminal.js";
import { addTuneCommand } from "./tune.js";

const EXIT_CODES: Record<string, number> = { PatchError: 1, Finding: 1, InputError: 2, ParamError: 2, LimitError: 2 };

const COMMANDS = {
  "Measure, and choose a parameter:": [addRunCommand, addTuneCommand, addListCommand],
  "Gate a change:": [addGateCommands, addHistoryCommand],
  "Make a claim:": [addReportCommand, addMergeCommand, addCalibrateCommand],
  "Make and apply patches:": [addChooseCommand, addPatchCommands],
};

const program = new Command("deltabench")
  .description("Compare binary delta algorithms by patch size, time and memory.")
  .version(VERSION)
  // List commands without their arguments, to leave room for the descriptions.
  .configureHelp({ subcommandTerm: (command) => command.name() })
  .exitOverride();
for (const [heading, adders] of Object.entries(COMMANDS)) {
  program.commandsGroup(heading);
  for (const add of adders) add(program);
}
program.commandsGroup("Help:").helpCommand(true);
withExamples(
  program,
  "run",
  "run old.bin new.bin -a vcdiff -a ./mine.ts",
  "tune -a dez:hsize=4..32:hstep=1..32",
  "run --help",
);

// Handle signals only in the measuring commands, which mostly wait for workers. The other commands compute on this
// thread, where a handler could not run until they had finished.
program.hook("preAction", (_, command) => {
  if (!["run", "tune", "choose", "check", "compare", "calibrate"].includes(command.name())) return;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      warn(command.name() === "run" ? "Stopped. What was measured is kept: add --resume to go on." : "Stopped.");
      process.exit(128 + constants.signals[signal]);
    });
  }
});
process.stderr.on("error", () => {});
process.stdout.once("error", (error: NodeJS.ErrnoException) => {
  process.stdout.on("error", () => {});
  // A reader such as `head` may close the pipe early.
  if (error.code === "EPIPE" || error.code === "ECONNRESET") return;
  warn(`deltabench: cannot write standard output: ${error.message}`);
  process.on("exit", () => {
    process.exitCode ||= 2;
  });
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof Error && Object.hasOwn(EXIT_CODES, error.name)) {
    warn(`deltabench: ${error.message}`);
    process.exitCode = EXIT_CODES[error.name];
  } else throw error;
}
