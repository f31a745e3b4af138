/** How sharp paired times are, whether their intervals are honest, and what many pairs cost. All with default settings. */
import { join } from "node:path";
import { run } from "../harness/commands/run.js";
import { median } from "../record/averages.js";
import { PHASES, type Results } from "../record/results.js";
import { significant } from "../record/units.js";
import { timeRatio } from "../reports/analysis/paired.js";
import { mayBeOne } from "../reports/analysis/ratios.js";
import type { Estimate } from "../statistics/intervals.js";
import { CAPPED, CLI, contender, inScratch, output, show, verdict } from "./kit.js";

const TWIN_RUNS = 5;
const MANY_PAIRS = 100;
/** An earlier release times cell after cell, so a tenth of the pairs takes it a tenth of the time. */
const EARLIER_PAIRS = 10;

/** Every cell's ratio to the first config, in both phases. */
function ratiosOf({ cells, configs }: Results): Estimate[] {
  const references = new Map(cells.filter(({ config }) => config === configs[0]).map((cell) => [cell.pair, cell]));
  return cells.flatMap((cell) => {
    const reference = references.get(cell.pair);
    return reference && reference !== cell ? PHASES.flatMap((phase) => timeRatio(cell, reference, phase) ?? []) : [];
  });
}

export async function intervalsBench(): Promise<void> {
  const margins = ratiosOf(await run(CAPPED)).map(({ value, high = Infinity }) => 100 * (high / value - 1));
  const twins: Estimate[] = [];
  for (let seed = 1; seed <= TWIN_RUNS; seed++)
    twins.push(...ratiosOf(await run({ ...CAPPED, seed, algorithms: ["twin-a", "twin-b"].map(contender) })));
  const honest = twins.filter(mayBeOne).length;
  show(
    "Paired times on licenses",
    ["", "figure", "target", ""],
    [
      [
        `median of ${margins.length} intervals`,
        `±${significant(median(margins), 2)}%`,
        "±5%",
        verdict(median(margins) <= 5),
      ],
      [
        "one module under two names: intervals that hold 1",
        `${honest} of ${twins.length}`,
        "90%",
        verdict(honest >= 0.9 * twins.length),
      ],
    ],
  );
}

/** `EARLIER` may name the command-line script of an earlier release, built in another folder, to set beside this one. */
export function pairsBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const seconds = (cli: string, pairs: number): number => {
      const corpus = `synthetic:kind=inserts:size=8KiB:seed=1..${pairs}`;
      const algorithms = ["fossil", "dez", "rsync", "vcdiff"].flatMap((name) => ["-a", name]);
      const limit = ["--max-memory", String(CAPPED.maxMemory)];
      const start = performance.now();
      const { stderr } = output([
        process.execPath,
        cli,
        "run",
        "--corpus",
        corpus,
        ...algorithms,
        ...limit,
        "-o",
        join(scratch, `${pairs}`),
      ]);
      console.error(stderr.split("\n")[0]);
      return (performance.now() - start) / 1000;
    };
    const now = seconds(CLI, MANY_PAIRS);
    const rows = [["this release", significant(now), "", ""]];
    if (process.env.EARLIER) {
      const before = (seconds(process.env.EARLIER, EARLIER_PAIRS) * MANY_PAIRS) / EARLIER_PAIRS;
      rows.push([
        `the earlier one, scaled from ${EARLIER_PAIRS} pairs`,
        significant(before),
        significant(before / now, 2),
        verdict(before / now >= 6),
      ]);
    }
    show(`${MANY_PAIRS} pairs of 8 KiB and four configs`, ["", "seconds", "times as long (6)", ""], rows);
  });
}
