/** The instructions that ten times the input costs each matcher. Unlike time, they do not grow as the caches run out. */
import { BUILT_INS } from "../algorithms/built-ins.js";
import { dcb, dcz } from "../algorithms/dictionaries/index.js";
import type { Cell } from "../record/results.js";
import { significant } from "../record/units.js";
import { chosenKinds, writePair } from "./growth-data.js";
import { inScratch, show } from "./kit.js";
import { measure } from "./measure.js";

const [SMALL, LARGE] = [1e5, 1e6];
const TARGET = 12;

/** `BENCH_ALGORITHMS` lists the specs to measure, with spaces. `BENCH_JOBS` is how many are counted at once. */
const SPECS =
  process.env.BENCH_ALGORITHMS?.split(" ") ??
  BUILT_INS.filter((each) => !each.baseline && each !== dcb && each !== dcz).map(({ name }) => name);
const JOBS = process.env.BENCH_JOBS === undefined ? undefined : Number(process.env.BENCH_JOBS);

async function count(files: [string, string]): Promise<Cell[]> {
  const needs = { rounds: 0, memory: false, instructions: true, phases: ["encode" as const] };
  return (await measure({ files, algorithms: SPECS, jobs: JOBS }, needs)).cells;
}

function describe(small: Cell, large: Cell): string {
  const [before, after] = [small.encode?.instructions, large.encode?.instructions];
  if (before === undefined) return small.status;
  if (after === undefined) return large.status;
  const growth = after / before;
  return `${growth.toFixed(1)} (${significant(after / LARGE, 3)})${growth > TARGET ? " MISSED" : ""}`;
}

export function growthBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const kinds = chosenKinds();
    const rows: string[][] = [];
    for (const kind of kinds) {
      const small = await count(writePair(scratch, kind, SMALL));
      const large = await count(writePair(scratch, kind, LARGE));
      for (const [i, cell] of small.entries()) {
        rows[i] ??= [cell.label];
        rows[i].push(describe(cell, large[i]));
      }
    }
    show(
      `Growth of an encode's instructions from 100 kB to 1 MB (target ${TARGET}), and in brackets those for each byte of new at 1 MB`,
      ["", ...kinds],
      rows,
    );
  });
}
