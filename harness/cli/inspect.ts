/** The `inspect` command, which prints a patch's instructions and where its bytes go. */
import { summariseDictionaryPatch } from "../../algorithms/dictionaries/summary.js";
import type { Stream } from "../../algorithms/formats/format.js";
import { type Anatomy, type Instruction, inspectPatch } from "../../algorithms/inspect.js";
import { summariseMixPatch } from "../../algorithms/mix/header.js";
import { summariseRelinkPatch } from "../../algorithms/relink/header.js";
import { InputError } from "../../files/errors.js";
import { oneLine } from "../../files/escape.js";
import { counted, whole } from "../../record/units.js";
import { textTable } from "../../reports/tables/table.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { openInputs } from "../commands/patches/inputs.js";
import { openPatch } from "../commands/patches/opening.js";
import { print } from "./terminal.js";

interface InspectFlags {
  format?: string;
  json?: boolean;
  summary?: boolean;
  maxOutput?: number;
}

/** A description of a patch. `fields` is for --json. `text` is a function because a long listing is slow to build. */
interface Inspection {
  fields: object;
  text(): string;
}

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

function instructionList(instructions: Instruction[]): string {
  return `${"at".padStart(10)}  ${"kind".padEnd(9)} ${"length".padStart(9)}\n${instructions.map(describe).join("\n")}`;
}

function anatomyText(format: string, bytes: number, anatomy: Anatomy): string {
  const parts = (["header", "instructions", "addresses", "literals", "checksum"] as const).map((part) => [
    part,
    whole(anatomy[part]),
  ]);
  const copies = `${whole(anatomy.copies)} ${anatomy.copies === 1 ? "copy" : "copies"}`;
  const lines = [
    terminalTable(textTable(`Format: ${format}`, ["Part", "Bytes"], [...parts, ["total", whole(bytes)]], [1])),
    `${copies} of ${counted(anatomy.copiedBytes, "byte")}, ${counted(anatomy.inserts, "insert")}, ${counted(anatomy.runs, "run")}`,
  ];
  if (anatomy.compressed && anatomy.instructions === 0)
    lines.push("The body is compressed, so all of it counts as literals.");
  if (anatomy.streams) lines.push("", streamTable(anatomy.streams));
  return lines.join("\n");
}

function inspectInstructions(patch: Uint8Array, format: string, { summary, maxOutput }: InspectFlags): Inspection {
  const instructions: Instruction[] | undefined = summary ? undefined : [];
  const anatomy = inspectPatch(patch, format, instructions && ((instruction) => instructions.push(instruction)), {
    maxOutputBytes: maxOutput,
  });
  const listing = (): string => (instructions?.length ? `${instructionList(instructions)}\n\n` : "");
  return { fields: { anatomy, instructions }, text: () => listing() + anatomyText(format, patch.length, anatomy) };
}

function headerAndBodyText({ header, body }: { header: number; body: number }, coding: string): string {
  return `A header of ${counted(header, "byte")}, then ${counted(body, "byte")} ${coding}, whose instructions cannot be listed.`;
}

/** Describes a patch whose body cannot be read without the old file. Returns undefined for other formats. */
function inspectHeader(patch: Uint8Array, format: string): Inspection | undefined {
  if (format === "mix" || format === "relink") {
    const fields = format === "mix" ? summariseMixPatch(patch) : summariseRelinkPatch(patch);
    return {
      fields,
      text: () => `Format: ${format}, version ${fields.version}\n${headerAndBodyText(fields, `(${fields.method})`)}`,
    };
  }
  const fields = summariseDictionaryPatch(patch, format);
  if (!fields) return undefined;
  const parts = headerAndBodyText(fields, `of ${fields.compressor}`);
  return { fields, text: () => `Format: ${format}\n${parts}\nOld's SHA-256: ${fields.oldSha256}` };
}

export function inspect(path: string, flags: InspectFlags): void {
  const [input] = openInputs(path);
  const { patch, format } = openPatch(input.name, input.bytes(), { ...flags, maxOutputBytes: flags.maxOutput });
  if (format === "gzip" || format === "brotli")
    throw new InputError(`${input.name} is a ${format} file, which has no delta instructions`);
  const { fields, text } = inspectHeader(patch, format) ?? inspectInstructions(patch, format, flags);
  print(flags.json ? JSON.stringify({ formatVersion: 1, format, bytes: patch.length, ...fields }) : text());
}
