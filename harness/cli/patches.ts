/** The commands that work on one patch: `encode`, `decode`, `inspect`, `signature` and `delta`. */
import { type Command, Option } from "commander";
import { DECODABLE } from "../../algorithms/recognise.js";
import { counted } from "../../record/units.js";
import { reasonOf } from "../commands/patches/attempt.js";
import { decodeFile, deltaFile, encodeFile, type PatchOptions, signatureFile } from "../commands/patches/commands.js";
import { inspect } from "./inspect.js";
import { size, withExamples } from "./options.js";
import { reserveOutput, warn } from "./terminal.js";

async function encode(old: string, next: string, patch: string, flags: PatchOptions): Promise<void> {
  const bytes = await encodeFile(old, next, patch, { ...flags, log: warn });
  const place = patch === "-" ? "standard output" : patch;
  warn(`Wrote ${counted(bytes, "byte")} to ${place}.`);
}

function failWith(thrown: unknown): never {
  warn(`deltabench: ${reasonOf(thrown)}`);
  process.exit(1);
}

/** Called when the event loop empties before the command has finished, which means that a promise never settled. */
function failIfAbandoned(exitCode: number): void {
  if (!exitCode) failWith("the contender's promise never settled");
}

/**
 * Reports failures that no try block can catch. A user's module runs in this process, and may throw from a timer or
 * return a promise that never settles.
 */
function reportUncaughtFailures(): void {
  process.on("uncaughtException", failWith).on("unhandledRejection", failWith).on("beforeExit", failIfAbandoned);
}

export function addPatchCommands(program: Command): void {
  const format = (): Option => new Option("--format <name>", "for a patch with no magic").choices(DECODABLE);
  const command = (name: string, description: string, names: string, ...examples: string[]): Command =>
    withExamples(program.command(name).description(description).arguments(names), ...examples)
      .addHelpText("after", "\nIn place of a file, - is standard input or standard output.")
      .hook("preAction", ({ processedArgs }) => {
        if (name === "inspect") return;
        reserveOutput(processedArgs.at(-1));
        reportUncaughtFailures();
      })
      .hook("postAction", () => void process.off("beforeExit", failIfAbandoned));

  command(
    "encode",
    "make one patch, from two files or folders",
    "<old> <new> <patch>",
    "encode v1.bin v2.bin update.vcdiff -a optimal",
    "encode v1/ v2/ update.pwr -a wharf",
    "encode v1.tgz v2.tgz update --unpack --as-tar --compressor brotli",
  )
    .option("-a, --algorithm <spec>", "a name or module, then :key=value", "vcdiff")
    .option("--config <file>", "a config file that declares commands")
    .option("--unpack", "patch what is inside tar, zip and compressed inputs")
    .option("--as-tar", "patch each folder as one tar")
    .option("--compressor <spec>", "compress the patch if that makes it smaller, such as brotli or gzip:level=6")
    .action(encode);
  command(
    "decode",
    "apply one patch",
    "<old> <patch> <out>",
    "decode v1.bin update.vcdiff v2.bin",
    "decode v1.bin update.delta v2.bin --format git",
    "decode v1.tgz update v2/ --unpack --as-tar --compressor brotli",
  )
    .addOption(format().conflicts("algorithm"))
    .option("-a, --algorithm <spec>", "decode with this contender")
    .option("--config <file>", "a config file that declares commands")
    .option("--unpack", "patch what is inside old, if encode was given this flag")
    .option("--as-tar", "if encode was given this flag; the output is still a folder")
    .option("--compressor <spec>", "the compressor that encode was given")
    .option("--max-output <size>", "refuse a patch that gives more (default: 1GiB)", size)
    .action((old: string, patch: string, out: string, flags: PatchOptions & { maxOutput?: number }) =>
      decodeFile(old, patch, out, { ...flags, maxOutputBytes: flags.maxOutput }),
    );
  command(
    "inspect",
    "list a patch's instructions, and where its bytes go",
    "<patch>",
    "inspect update.vcdiff --summary",
  )
    .addOption(format())
    .option("--summary", "leave the instructions out")
    .option("--max-output <size>", "refuse a compressed patch that unpacks to much more (default: 1GiB)", size)
    .option("--json", "print as JSON")
    .action(inspect);
  command(
    "signature",
    "write a librsync or wharf signature",
    "<old> <signature>",
    "signature v1.bin v1.sig -a rsync:hash=md4",
  )
    .option("-a, --algorithm <spec>", "rsync or wharf (default: rsync for a file, wharf for a folder)")
    .action((old: string, signature: string, flags: PatchOptions) => signatureFile(old, signature, flags.algorithm));
  command(
    "delta",
    "make a patch from a signature, without the old file",
    "<signature> <new> <patch>",
    "delta v1.sig v2.bin update.rdiff",
  ).action((signature: string, next: string, patch: string) => deltaFile(signature, next, patch, { log: warn }));
}
