/** `tune` with 15% of a grid, against the best of the whole grid. */
import { type Column, METRICS, run, tune } from "../harness/index.js";
import { show } from "./print.js";
import { CAPPED } from "./setup.js";

const SEEDS = [1, 2, 3];
const SHARE = 0.15;

/** `limit` constrains that column to its lowest quarter over the grid. */
const CASES: { spec: string; pairs: string[]; goals: { minimize: Column; limit?: Column }[] }[] = [
  {
    spec: "dez:hsize=4..32:hstep=1..32",
    pairs: ["gpl", "lgpl"],
    goals: [
      { minimize: "patch_bytes" },
      { minimize: "compressed_bytes" },
      { minimize: "compressed_bytes", limit: "patch_bytes" },
    ],
  },
  {
    spec: "dez:hsize=2..16:minCopy=1..24",
    pairs: ["gpl", "gfdl"],
    goals: [{ minimize: "patch_bytes" }, { minimize: "patch_bytes", limit: "compressed_bytes" }],
  },
  {
    spec: "fossil:nhash=2..41:candidates=1..10",
    pairs: ["lgpl", "json"],
    goals: [{ minimize: "patch_bytes" }, { minimize: "patch_bytes", limit: "compressed_bytes" }],
  },
  {
    spec: "webrun:blockSize=2..33:candidates=1..512*2",
    pairs: ["gpl", "gfdl"],
    goals: [{ minimize: "patch_bytes" }, { minimize: "compressed_bytes", limit: "patch_bytes" }],
  },
  {
    spec: "rsync:blockSize=16..640+16:sumSize=4..12",
    pairs: ["lgpl", "json"],
    goals: [{ minimize: "patch_bytes" }, { minimize: "patch_bytes", limit: "signature_bytes" }],
  },
];

export async function tuneBench(): Promise<void> {
  const rows: string[][] = [];
  const gaps: number[] = [];
  for (const { spec, pairs, goals } of CASES) {
    for (const pair of pairs) {
      const selection = { ...CAPPED, corpus: "standard", pairs: [pair], algorithms: [spec], sizesOnly: true };
      const { cells } = await run(selection);
      for (const { minimize, limit } of goals) {
        const of = (column: Column, cell: (typeof cells)[number]): number => METRICS[column].of(cell) ?? Infinity;
        const most = limit ? cells.map((cell) => of(limit, cell)).sort((a, b) => a - b)[cells.length >> 2] : 0;
        const best = cells
          .filter((cell) => !limit || of(limit, cell) <= most)
          .reduce((a, b) => (of(minimize, b) < of(minimize, a) ? b : a));
        const where = limit ? [`${limit}<=${most}`] : [];
        for (const seed of SEEDS) {
          const found = await tune({ ...selection, minimize, where, seed, budget: Math.floor(cells.length * SHARE) });
          gaps.push((found.best?.values[minimize] ?? Infinity) / of(minimize, best) - 1);
        }
        const worst = Math.max(...gaps.slice(-SEEDS.length));
        rows.push([
          best.label,
          pair,
          minimize,
          where.join(),
          `${(100 * worst).toFixed(2)}%${worst > 0.01 ? " MISSED" : ""}`,
        ]);
      }
    }
  }
  show(
    `The gap to the exhaustive best, at worst over ${SEEDS.length} seeds`,
    ["Exhaustive best", "pair", "minimize", "where", "gap"],
    rows,
  );
  console.log(`Within 1%: ${gaps.filter((gap) => gap <= 0.01).length} of ${gaps.length} searches\n`);
}
