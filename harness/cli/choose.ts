/** The `choose` command. */
import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { choose } from "../commands/choose/choose.js";
import { chooseText, LINK_UNITS, whyNothingFits } from "../commands/choose/text.js";
import type { ChooseOptions } from "../commands/choose/types.js";
import { DEFAULTS } from "../plan/selection.js";
import { collect, count, seconds, selectionOf, size, withExamples } from "./options.js";
import { palette, print, warn } from "./terminal.js";

type ChooseFlags = ChooseOptions & { algorithm?: string[]; json?: boolean };

/** Parses a rate into bit/s. The unit must say bits, because 5M and 5MB could each be meant either way. */
function rate(text: string): number {
  const [, number, prefix = ""] = /^(\d+\.?\d*|\.\d+) *([kmg]?)(?:bits?(?:\/s)?|bps)$/i.exec(text.trim()) ?? [];
  const value =
    Number(number) * 1000 ** LINK_UNITS.findIndex((unit) => unit.toLowerCase() === `${prefix.toLowerCase()}bit`);
  if (!(value > 0 && Number.isFinite(value)) || /Bps$/.test(text))
    throw new InvalidArgumentError("Expected bits a second, such as 500kbit, 5Mbit or 1Gbit.");
  return value;
}

async function chooseCommand(old: string | undefined, next: string | undefined, flags: ChooseFlags): Promise<void> {
  const result = await choose(selectionOf(old, next, flags));
  for (const { spec, why, reason } of result.skipped)
    if (why === "failed" || (why === "unavailable" && flags.algorithm)) warn(`Left out ${spec}: ${reason}`);
  if (flags.json) print(JSON.stringify(result, null, 2));
  else if (result.best) {
    print(chooseText(result, result.best, palette));
    if (flags.out !== undefined) print(`Every release's commands: ${join(flags.out, "choice.json")}`);
  }
  if (result.best) return;
  warn(whyNothingFits(result));
  process.exitCode = 1;
}

export function addChooseCommand(program: Command): void {
  const command = program
    .command("choose")
    .description("say what to ship for your releases, and how to make and apply it")
    .argument("[old]", "an old file, folder or archive, in place of a corpus")
    .argument("[new]", "its new version")
    .option("--corpus <releases>", "a folder of releases, git:PATH or npm:PACKAGE")
    .option(
      "-a, --algorithm <spec>",
      "try only this; repeatable (default: the strong ones that are installed)",
      collect,
    )
    .option("--memory <size>", "the most that applying a patch may need, such as 128MiB", size)
    .option("--link <rate>", "the users' download speed, such as 5Mbit (default: 10Mbit)", rate)
    .option("--no-unpack", "patch archives as they are")
    .option("-o, --out <dir>", "also write choice.json, and a run's outputs")
    .option("--json", "print the result as JSON")
    .optionsGroup("Limits while measuring:")
    .option("--timeout <seconds>", `for one call (default: ${DEFAULTS.timeout})`, seconds)
    .option("--max-memory <size>", "for all workers together, on Linux (default: half of the machine's or job's)", size)
    .option("-j, --jobs <n>", "the most cells at once, except while timing (default: one for each core)", count)
    .action(chooseCommand);
  withExamples(command, "choose v1.bin v2.bin --memory 16MiB", "choose --corpus releases --link 2Mbit");
}
