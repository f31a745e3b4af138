/** What `inspect` prints. */
import { summariseDictionaryPatch } from "../../algorithms/dictionaries/summary.js";
import type { Stream } from "../../algorithms/formats/format.js";
import { type Instruction, inspectPatch } from "../../algorithms/inspect.js";
import { summariseMixPatch } from "../../algorithms/mix/header.js";
import { InputError } from "../../files/errors.js";
import { oneLine } from "../../reports/escape.js";
import { textTable } from "../../reports/tables/table.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { counted, whole } from "../../reports/units.js";
import { openInputs } from "../patches/inputs.js";
import { openPatch } from "../patches/opening.js";
import { print } from "./terminal.js";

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

export function inspect(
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
