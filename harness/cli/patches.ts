import { type Command, Option } from "commander";
import { summariseDictionaryPatch } from "../../algorithms/dictionaries/summary.js";
import type { Stream } from "../../algorithms/formats/format.js";
import { type Instruction, inspectPatch } from "../../algorithms/inspect.js";
import { summariseMixPatch } from "../../algorithms/mix/header.js";
import { DECODABLE } from "../../algorithms/recognise.js";
import { InputError } from "../../files/errors.js";
import { oneLine } from "../../reports/escape.js";
import { textTable } from "../../reports/tables/table.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { counted, whole } from "../../reports/units.js";
import { decodeFile, deltaFile, encodeFile, type PatchOptions, signatureFile } from "../patches/commands.js";
import { openInputs } from "../patches/inputs.js";
import { openPatch } from "../patches/opening.js";
import { size, withExamples } from "./options.js";
import { print, reserveOutput, warn } from "./terminal.js";

function describe({ kind, at, length, from, path, fromPath }: Instruction): string {
  const source = from === undefined ? "" : ` from ${fromPath ? `${fromPath} ` : ""}${from}`;
  return oneLine(
    `${path ? `${path} ` : ""}${String(at).padStart(10)}  ${kind.padEnd(9)} ${String(length).padStart(9)}${source}`,
  );
}

function streamTable(streams: Stream[]): string {
  const rows = streams.map(({ name, plainBytes, packedBytes }) => [name, whole(plainBytes), whole(packedBytes)]);
  return terminalTable(textTable("Bytes before and after the compressor", ["Stream", "Before", "After"], rows, [1, 2]));
}

function inspect(
  path: string,
  flags: { format?: string; json?: boolean; summary?: boolean; maxOutput?: number },
): void {
  const [input] = openInputs(path);
  const { patch, format } = openPatch(input.name, input.bytes(), { ...flags, maxOutputBytes: flags.maxOutput });
  if (format === "gzip" || format === "brotli")
    throw new InputError(`${input.name} is a ${format} file, which has no delta instructions`);
  const summary = summariseDictionaryPatch(patch, format);
  if (summary) {
    const parts = `A header of ${counted(summary.header, "byte")}, then ${counted(summary.body, "byte")} of ${summary.compressor}`;
    const text = `Format: ${format}\n${parts}, whose instructions cannot be listed.\nOld's SHA-256: ${summary.oldSha256}`;
    print(flags.json ? JSON.stringify({ formatVersion: 1, format, bytes: patch.length, ...summary }) : text);
    return;
  }
  if (format === "mix") {
    const mixed = summariseMixPatch(patch);
    const text = `Format: mix, version ${mixed.version}\nA header of ${counted(mixed.header, "byte")}, then ${counted(mixed.body, "byte")} (${mixed.method}), whose instructions cannot be listed.`;
    print(flags.json ? JSON.stringify({ formatVersion: 1, format, bytes: patch.length, ...mixed }) : text);
    return;
  }
  const instructions: Instruction[] = [];
  const anatomy = inspectPatch(
    patch,
    format,
    flags.summary ? undefined : (instruction) => instructions.push(instruction),
    { maxOutputBytes: flags.maxOutput },
  );
  if (flags.json) {
    print(
      JSON.stringify({
        formatVersion: 1,
        format,
        bytes: patch.length,
        anatomy,
        instructions: flags.summary ? undefined : instructions,
      }),
    );
    return;
  }
  if (instructions.length > 0)
    print(
      `${"at".padStart(10)}  ${"kind".padEnd(9)} ${"length".padStart(9)}\n${instructions.map(describe).join("\n")}\n`,
    );
  const parts = (["header", "instructions", "addresses", "literals", "checksum"] as const).map((part) => [
    part,
    whole(anatomy[part]),
  ]);
  print(
    terminalTable(textTable(`Format: ${format}`, ["Part", "Bytes"], [...parts, ["total", whole(patch.length)]], [1])),
  );
  print(
    `${whole(anatomy.copies)} ${anatomy.copies === 1 ? "copy" : "copies"} of ${counted(anatomy.copiedBytes, "byte")}, ${counted(anatomy.inserts, "insert")}, ${counted(anatomy.runs, "run")}`,
  );
  if (anatomy.compressed && anatomy.instructions === 0)
    print("The body is compressed, so all of it counts as literals.");
  if (anatomy.streams) print(`\n${streamTable(anatomy.streams)}`);
}

async function encode(old: string, next: string, patch: string, flags: PatchOptions): Promise<void> {
  const bytes = await encodeFile(old, next, patch, flags);
  const place = patch === "-" ? "standard output" : patch;
  warn(`Wrote ${counted(bytes, "byte")} to ${place}.`);
}

export function addPatchCommands(program: Command): void {
  const format = (): Option => new Option("--format <name>", "for a patch with no magic").choices(DECODABLE);
  const command = (name: string, description: string, names: string, ...examples: string[]): Command =>
    withExamples(program.command(name).description(description).arguments(names), ...examples)
      .addHelpText("after", "\nIn place of a file, - is standard input or standard output.")
      .hook("preAction", ({ processedArgs }) => {
        if (name !== "inspect") reserveOutput(processedArgs.at(-1));
      });

  command(
    "encode",
    "make one patch, from two files or folders",
    "<old> <new> <patch>",
    "encode v1.bin v2.bin update.vcdiff -a optimal",
    "encode v1/ v2/ update.pwr -a wharf",
  )
    .option("-a, --algorithm <spec>", "a name or module, then :key=value", "vcdiff")
    .option("--config <file>", "a config file that declares commands")
    .action(encode);
  command(
    "decode",
    "apply one patch",
    "<old> <patch> <out>",
    "decode v1.bin update.vcdiff v2.bin",
    "decode v1.bin update.delta v2.bin --format git",
  )
    .addOption(format().conflicts("algorithm"))
    .option("-a, --algorithm <spec>", "decode with this contender")
    .option("--config <file>", "a config file that declares commands")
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
  ).action((signature: string, next: string, patch: string) => deltaFile(signature, next, patch));
}
