import type { Config } from "../contender.js";
import { type CommandDefinition, commandLines, type FileSizes } from "./definition.js";
import { TOOLS } from "./tools.js";

/** The command lines that a config would run on two files of these sizes. Only an outside program has any. */
export function plannedCommands({ contender: { source }, params }: Config, sizes: FileSizes): string[] {
  if (source.kind !== "tool" && source.kind !== "command") return [];
  const define = (given: FileSizes): CommandDefinition =>
    source.kind === "tool" ? TOOLS[source.name](params, given) : source.definition;
  return [
    ...commandLines(define(sizes), "encode", params),
    ...commandLines(define({ ...sizes, new: 0 }), "decode", params),
  ];
}
