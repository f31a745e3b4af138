/** What a reader needs in order to judge a run and to repeat it. */

import { quoteShell } from "../files/escape.js";
import { lacksFootprint } from "../record/footprints.js";
import { type Cell, PHASES, type Results } from "../record/results.js";
import { binarySize, counted, whole } from "../record/units.js";
import { groupBy } from "../statistics/group.js";
import { MIN_ROUNDS } from "./analysis/times.js";
import { type Table, textTable } from "./tables/table.js";

export function repeatCommand({ command }: Results): string {
  return ["npx", "deltabench", ...command].map(quoteShell).join(" ");
}

/** Results from before configs took turns have none of these fields. */
function tookTurns(cell: Cell): boolean {
  return PHASES.some((phase) => {
    const { rounds = [], firstMs } = cell[phase] ?? {};
    return firstMs !== undefined || rounds.some(({ paired, cpuShare }) => paired || cpuShare !== undefined);
  });
}

function timeText({ cells, settings }: Results): string[] {
  const rounds = counted(settings.rounds, "round");
  const timed = cells.filter((cell) => cell.encode?.rounds.length);
  const inTurns = timed.filter(tookTurns).length;
  const turns = `Each time comes from ${rounds}. In a round, each config gets one fresh process, which may serve several pairs. On each pair they warm up, and then take short turns in shuffled order, one at a time. A ratio is taken between turns of the same round, so that noise which both met cancels. The first call is that of a fresh process, and processor time counts all threads.`;
  const which = inTurns > 0 ? "Some times come" : "Each time comes";
  const alone = `${which} from ${rounds}, each in a fresh process, one at a time and in shuffled order. The configs took no turns, so a ratio is of independent times, with Welch's interval.`;
  return [
    inTurns > 0 ? turns : "",
    inTurns < timed.length ? alone : "",
    `A time is the geometric mean of the rounds' medians. Intervals are at 95%, across rounds, and need at least ${MIN_ROUNDS} of them. Two times are within noise if the interval of their ratio includes 1.`,
  ].filter(Boolean);
}

function memoryText({ cells }: Results): string {
  const peak =
    "Peak memory is the growth in resident memory during a first call, in a process of its own. For an outside program it is the whole process's peak, which is also its footprint.";
  const footprint = cells.some(lacksFootprint)
    ? "Where these results hold no footprint for a call, it is derived as its inputs plus its peak, which leaves out what loading the contender adds."
    : "A call's footprint is the inputs that it holds, what loading the contender adds, and its peak.";
  return `${peak} ${footprint}`;
}

const INSTRUCTIONS_TEXT =
  "Instructions were counted by Valgrind. A count ignores caches and waiting, so it shows a change in one algorithm, and does not rank several.";

export function methodText(results: Results): string[] {
  const { deltabench, created, corpus, settings } = results;
  return [
    `Measured by deltabench ${deltabench} on ${created.slice(0, 10)}, on the corpus ${corpus.name}, version ${corpus.version}.`,
    `Every patch was decoded in a process that never saw the new file, and the output was checked against it. Compressed sizes are after ${settings.compressor}.`,
    ...(settings.sizesOnly ? [] : [...timeText(results), memoryText(results)]),
    ...(settings.instructions ? [INSTRUCTIONS_TEXT] : []),
  ];
}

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
