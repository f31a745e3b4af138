/** How long the whole `run` command takes, beside an earlier release whose command-line script `EARLIER` names. */
import { readResults } from "../harness/index.js";
import { PHASES } from "../record/results.js";
import { significant } from "../record/units.js";
import { median } from "../statistics/means.js";
import { timeRatios } from "./figures.js";
import { show, verdict } from "./print.js";
import { CLI, output } from "./programs.js";
import { CAPPED, inScratch } from "./setup.js";

const SWEEP = "dez:hsize=4..32:hstep=1..32";
/** 44 configs from all over the sweep. The earlier release takes the same time for each batch of 11, so its time is scaled up. */
const SWEEP_SAMPLE = "dez:hsize=4..32+9:hstep=1..32+3";

interface Timed {
  seconds: number;
  cells: number;
  /** The median half-width of the time ratios' intervals, in percent. */
  margin: number;
}

function secondsOf(cli: string, args: string[]): number {
  const start = performance.now();
  output([process.execPath, cli, ...args]);
  return (performance.now() - start) / 1000;
}

function timeRun(cli: string, out: string, ...args: string[]): Timed {
  const seconds = secondsOf(cli, ["run", ...args, "--max-memory", String(CAPPED.maxMemory), "-o", out]);
  const results = readResults(out);
  const ratios = PHASES.flatMap((phase) => timeRatios(results, phase));
  return {
    seconds,
    cells: results.cells.length,
    margin: median(ratios.map(({ value, high }) => 100 * (high / value - 1))),
  };
}

/** The time to draw the report does not grow with the sweep, so it is not scaled. */
function scaledSweep(cli: string, out: string, cells: number): Timed {
  const sample = timeRun(cli, out, "--pair", "gpl", "-a", SWEEP_SAMPLE);
  const drawing = secondsOf(cli, ["report", out]);
  return { ...sample, seconds: drawing + ((sample.seconds - drawing) * cells) / sample.cells };
}

export function harnessBench(): Promise<void> {
  return inScratch(async (out) => {
    const earlier = process.env.EARLIER;
    const row = (name: string, target: number, now: Timed, before?: Timed): string[] => {
      const share = before && now.seconds / before.seconds;
      const cells = (run?: Timed): string[] =>
        run ? [significant(run.seconds), `${significant(run.margin, 2)}%`] : ["", ""];
      return [
        name,
        ...cells(now),
        ...cells(before),
        share ? `${significant(share)} (${significant(target)})` : "",
        share ? verdict(share <= target) : "",
      ];
    };
    const plain = row("a plain run", 1 / 4, timeRun(CLI, out), earlier ? timeRun(earlier, out) : undefined);
    const sweep = timeRun(CLI, out, "--pair", "gpl", "-a", SWEEP);
    const rows = [
      plain,
      row(`a sweep of ${sweep.cells}`, 1 / 12, sweep, earlier ? scaledSweep(earlier, out, sweep.cells) : undefined),
    ];
    show(
      "Timed runs, with memory and the report",
      ["", "seconds", "interval", "earlier", "interval", "share (target)", ""],
      rows,
    );
  });
}
