/** The flags that several commands share, and the parsers for their values. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { SERIES } from "../../corpus/pair.js";
import { InputError } from "../../files/errors.js";
import { parseAmount } from "../../record/quantities.js";
import { DEFAULT_ALGORITHMS, DEFAULTS, type Selection } from "../plan/selection.js";
import { observer } from "./terminal.js";

/** Gathers the values of a repeatable flag into a list. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function parser(
  expected: string,
  parse: (text: string) => number | undefined,
  valid: (value: number) => boolean,
): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? undefined : parse(text);
    if (value === undefined || !Number.isFinite(value) || !valid(value))
      throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export const count = parser("a whole number of at least 1", Number, (value) => Number.isInteger(value) && value >= 1);
export const seconds = parser("a number of seconds above 0", Number, (value) => value > 0);
export const percent = parser(
  "a percentage of at least 0",
  (text) => Number(text.replace(/%$/, "")),
  (value) => value >= 0,
);
export const size = parser("a size, such as 500000 or 2GiB", parseAmount, (value) => value >= 1);
export const seed = parser("a whole number of at least 0", Number, (value) => Number.isInteger(value) && value >= 0);

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    "after",
    `\nExamples:\n${examples.map((example) => `  deltabench ${example}`).join("\n")}`,
  );
}

export function withPairChoice(command: Command): Command {
  return command
    .option("--pair <name>", "only this pair, or those that match a glob such as '*-minor'; repeatable", collect)
    .option("--sample <n>", "only this many pairs, spread over kinds and groups; --seed decides which", count);
}

export const seriesOption = (): Option =>
  new Option(
    "--series <how>",
    "pair each version with the one before (the default), the first or the last; updates is consecutive and last",
  ).choices(SERIES);

/** Adds the common flags with which `run`, `tune`, `check` and `compare` choose pairs and algorithms. */
export function withSelection(command: Command): Command {
  const byDefault = ["run", "check"].includes(command.name()) ? ` (default: ${DEFAULT_ALGORITHMS.join(", ")})` : "";
  command
    .argument("[old]", "an old file or folder, in place of a corpus")
    .argument("[new]", "its new version")
    .option("-a, --algorithm <spec>", `a name or module, then :key=values; repeatable${byDefault}`, collect)
    .option("--corpus <name-or-path>", "see `deltabench list` (default: licenses)");
  withPairChoice(command);
  if (command.name() === "compare") return command;
  return command.option(
    "--sizes-only",
    command.name() === "check" ? "skip memory" : "skip time and memory, which is much faster",
  );
}

/**
 * Adds the less common flags of those commands. Call it last, because help lists flags in the order they were added.
 */
export function withSettings(command: Command): Command {
  const name = command.name();
  command
    .optionsGroup("Inputs:")
    .option("--config <file>", "a JSON file of corpus, contenders and settings; flags override it")
    .addOption(seriesOption())
    .option("--unpack", "measure what is inside tar, zip and compressed inputs")
    .option("--as-tar", "give each folder to file algorithms as one tar")
    .optionsGroup("Measuring:");
  if (["run", "tune"].includes(name))
    command.option(
      "--rounds <n>",
      `more rounds give more precise times (default: ${DEFAULTS.roundsIfLarge} to ${DEFAULTS.roundsIfSmall}, by the size of the run)`,
      count,
    );
  command.option("--instructions", "count instructions, which repeat on a busy machine; needs Valgrind");
  if (name !== "compare")
    command.option(
      "--compressor <spec>",
      name === "check"
        ? "also gate the size after this compressor, such as gzip:level=6"
        : "for compressed_bytes, such as gzip:level=6 (default: brotli:level=9)",
    );
  return command
    .option("--seed <n>", `for sampling, shuffling and searching (default: ${DEFAULTS.seed})`, seed)
    .optionsGroup("Limits:")
    .option("--timeout <seconds>", `for one call (default: ${DEFAULTS.timeout})`, seconds)
    .option("--max-memory <size>", "for all workers together, on Linux (default: half of the machine's or job's)", size)
    .option("-j, --jobs <n>", "the most measurements at once, except while timing (default: one for each core)", count);
}

export type SelectionFlags = Omit<Selection, "files" | "pairs" | "algorithms"> & {
  pair?: string[];
  algorithm?: string[];
};

/** Converts arguments and flags to the library's options. Flags that have the same name in both pass through. */
export function selectionOf<Flags extends SelectionFlags>(
  old: string | undefined,
  next: string | undefined,
  flags: Flags,
): Flags & Selection {
  if (old !== undefined && next === undefined)
    throw new InputError(`give both OLD and NEW; for a corpus, write --corpus ${old}`);
  const files: Selection["files"] = old !== undefined && next !== undefined ? [old, next] : undefined;
  return { ...flags, files, pairs: flags.pair, algorithms: flags.algorithm, observer };
}
