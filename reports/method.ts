/** What a reader needs in order to judge a run and to repeat it. */
import { quoteShell } from "./escape.js";
import type { Results } from "./results.js";
import { type Table, textTable } from "./tables/table.js";
import { binarySize, counted, whole } from "./units.js";

export function repeatCommand({ command }: Results): string {
  return ["npx", "deltabench", ...command].map(quoteShell).join(" ");
}

export function methodText({ deltabench, created, corpus, settings }: Results): string[] {
  const timed = [
    `Each time comes from ${counted(settings.rounds, "round")}, each in a fresh process, one at a time and in shuffled order. It is the geometric mean of the rounds' medians, with a 95% interval across rounds. Two times are within noise if the 95% interval of their ratio includes 1.`,
    "Peak memory is the growth in resident memory during a first call, in a process of its own. For an outside program it is the whole process's peak.",
  ];
  return [
    `Measured by deltabench ${deltabench} on ${created.slice(0, 10)}, on the corpus ${corpus.name}, version ${corpus.version}.`,
    `Every patch was decoded in a process that never saw the new file, and the output was checked against it. Compressed sizes are after ${settings.compressor}.`,
    ...(settings.sizesOnly ? [] : timed),
  ];
}

export function methodTables({ machines, contenders, pairs }: Results): Table[] {
  return [
    textTable(
      "Machines",
      ["Id", "Processor", "Memory", "System", "Node", "Peak memory from"],
      machines.map((each) => [
        each.id,
        `${each.cpu}, ${counted(each.cores, "core")}`,
        binarySize(each.memoryBytes),
        each.os,
        each.node,
        each.peakMethod,
      ]),
    ),
    textTable(
      "Contenders",
      ["Name", "Version", "Code hash", "Runs as"],
      contenders.map(({ name, version, code, commands, wasm }) => [
        name,
        version ?? "",
        code?.slice(0, 12) ?? "",
        commands?.join("; ") ?? (wasm ? "a call, with WebAssembly" : "a call"),
      ]),
    ),
    textTable(
      "Inputs",
      ["Pair", "Kind", "Side", "Version", "Bytes", "SHA-256"],
      pairs.flatMap((pair) =>
        (["old", "new"] as const).map((side) => [
          pair.name,
          pair.kind,
          side,
          pair[side].version,
          whole(pair[side].bytes),
          pair[side].sha256,
        ]),
      ),
    ),
  ];
}
