/** The tables of a report's Method section: machines, contenders, commands and inputs. */

import type { Cell, Results } from "../../record/results.js";
import { binarySize, counted, whole } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import { type Table, textTable } from "./table.js";

/** A folder can have a command for each size of file. */
const MOST_COMMANDS = 8;

function commandsText(commands: string[]): string {
  const more = commands.length - MOST_COMMANDS;
  return [...commands.slice(0, MOST_COMMANDS), ...(more > 0 ? [`and ${whole(more)} more in results.json`] : [])].join(
    "; ",
  );
}

function groupByCommands(cells: Cell[]): Cell[][] {
  const ran = cells.filter(({ commands }) => commands);
  return [...groupBy(ran, ({ config, commands }) => JSON.stringify([config, commands])).values()];
}

/** Whether a contender ran as different commands for different configs or pairs. */
function commandsVary(name: string, cells: Cell[]): boolean {
  return groupByCommands(cells.filter(({ algorithm }) => algorithm === name)).length > 1;
}

function runsAs({ name, commands, wasm }: Results["contenders"][number], cells: Cell[]): string {
  if (!commands) return wasm ? "a call, with WebAssembly" : "a call";
  return commandsVary(name, cells) ? "see Commands" : commandsText(commands);
}

function commandTables({ contenders, cells, pairs }: Results): Table[] {
  const rows = contenders
    .filter(({ name }) => commandsVary(name, cells))
    .flatMap(({ name }) => groupByCommands(cells.filter(({ algorithm }) => algorithm === name)))
    .map((group) => [
      group[0].label,
      group.length === pairs.length ? "all" : group.map(({ pair }) => pair).join(", "),
      commandsText(group[0].commands ?? []),
    ]);
  return rows.length > 0 ? [textTable("Commands", ["Config", "Pairs", "Runs as"], rows)] : [];
}

export function methodTables(results: Results): Table[] {
  const { machines, contenders, pairs, cells } = results;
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
      ["Name", "Version", "Code hash", "Runs as", "Toolchain"],
      contenders.map((each) => [
        each.name,
        each.version ?? "",
        each.code?.slice(0, 12) ?? "",
        runsAs(each, cells),
        each.toolchain ?? "",
      ]),
    ),
    ...commandTables(results),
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
