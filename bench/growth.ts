/** How each matcher's instruction count grows with ten times the input. Unlike time, it does not depend on caches. */
import { BUILT_INS, dcb, dcz } from "../algorithms/index.js";
import type { Cell } from "../harness/index.js";
import { run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { chosenKinds, writePair } from "./growth-data.js";
import { show } from "./print.js";
import { CAPPED, inScratch } from "./setup.js";

const [SMALL, LARGE] = [1e5, 1e6];
const TARGET = 12;

/** `BENCH_ALGORITHMS` lists the specs to measure, with spaces. `BENCH_JOBS` is how many are counted at once. */
const SPECS =
  process.env.BENCH_ALGORITHMS?.split(" ") ??
  BUILT_INS.filter((each) => !each.baseline && each !== dcb && each !== dcz).map(({ name }) => name);
const JOBS = process.env.BENCH_JOBS === undefined ? undefined : Number(process.env.BENCH_JOBS);

async function count(files: [string, string]): Promise<Cell[]> {
  return (await run({ files, algorithms: SPECS, jobs: JOBS, sizesOnly: true, instructions: true, ...CAPPED })).cells;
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
