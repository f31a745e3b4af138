/** Describes in sentences how a run was measured, so that a reader can judge it and repeat it. */

import { quoteShell } from "../../files/escape.js";
import { lacksFootprint } from "../../record/footprints.js";
import type { Cell, Results } from "../../record/results.js";
import { PHASES } from "../../record/results.js";
import { counted } from "../../record/units.js";
import { MIN_ROUNDS } from "../analysis/times.js";

export function repeatCommand({ command }: Results): string {
  return ["npx", "deltabench", ...command].map(quoteShell).join(" ");
}

/**
 * Whether a cell's samples were interleaved with those of other configs. Older results were not, and lack all of these
 * fields.
 */
function wasInterleaved(cell: Cell): boolean {
  return PHASES.some((phase) => {
    const { rounds = [], firstMs } = cell[phase] ?? {};
    return firstMs !== undefined || rounds.some(({ paired, cpuShare }) => paired || cpuShare !== undefined);
  });
}

function timeText({ cells, settings }: Results): string[] {
  const rounds = counted(settings.rounds, "round");
  const timed = cells.filter((cell) => cell.encode?.rounds.length);
  const interleaved = timed.filter(wasInterleaved).length;
  const turns = `Each time comes from ${rounds}. Every round starts fresh processes: one for each config, or one for a whole sweep. After a warm-up, the configs take turns, in short samples and in shuffled order. They are compared within a round, so that a slow spell of the machine hits them alike. The compressor is timed in the same way.`;
  const which = interleaved > 0 ? "Some times come" : "Each time comes";
  const alone = `${which} from ${rounds}, each in a fresh process, one at a time and in shuffled order. Their samples were not interleaved, so a ratio is of independent times, with Welch's interval.`;
  return [
    interleaved > 0 ? turns : "",
    interleaved < timed.length ? alone : "",
    `A time is the geometric mean of the rounds' medians. Intervals are at 95%, across rounds, and need at least ${MIN_ROUNDS} of them. Two times are within noise if the interval of their ratio includes 1.`,
  ].filter(Boolean);
}

function memoryText({ cells }: Results): string {
  const peak =
    "A peak is the growth in resident memory during a first call, or an outside program's whole resident memory.";
  if (cells.some((cell) => PHASES.some((phase) => cell[phase]?.memory?.footprintBy)))
    return `Memory is the footprint: a count of the most that a call holds at once. That is its inputs, its output, its working memory, and whatever its code keeps once loaded. "About" marks a figure that could not be counted exactly.`;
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
