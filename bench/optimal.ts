/** The sizes of `optimal` and `vcdiff` against xdelta3's, and what `optimal` costs on the 9 MB pairs. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { geometricMean } from "../statistics/means.js";
import { figure } from "./figures.js";
import { show, verdict } from "./print.js";
import { userMs, xdelta3Command } from "./programs.js";
import { CAPPED, inScratch, LARGE_PAIRS, loadPairs } from "./setup.js";

const UNSEEN = fileURLToPath(new URL("../../bench/unseen.json", import.meta.url));
const COMPARISONS = [
  { ours: "optimal", peer: "xdelta3:level=9", target: 0.9 },
  { ours: "vcdiff", peer: "xdelta3", target: 1 },
];

export async function optimalBench(): Promise<void> {
  for (const corpus of ["standard", UNSEEN]) {
    const results = await run({
      ...CAPPED,
      corpus,
      sizesOnly: true,
      algorithms: COMPARISONS.flatMap(({ ours, peer }) => [ours, peer]),
    });
    const names = results.pairs.map(({ name }) => name);
    const rows = COMPARISONS.map(({ ours, peer, target }) => {
      const ratios = names.map(
        (pair) => figure(results, pair, ours, "patch_bytes") / figure(results, pair, peer, "patch_bytes"),
      );
      const mean = geometricMean(ratios);
      return [
        `${ours} / ${peer}`,
        ...[...ratios, mean].map((ratio) => ratio.toFixed(3)),
        verdict(mean <= target && Math.max(...ratios) <= 1),
      ];
    });
    show(`Patch size on ${results.corpus.name}`, ["", ...names, "mean", ""], rows);
  }
  await inScratch(async (scratch) => {
    const rows: string[][] = [];
    for (const pair of loadPairs("standard").filter(({ name }) => LARGE_PAIRS.includes(name))) {
      const results = await run({
        ...CAPPED,
        corpus: "standard",
        pairs: [pair.name],
        algorithms: ["optimal"],
        rounds: 2,
      });
      const xdelta3 = await xdelta3Command(pair, join(scratch, "patch"), 9);
      const time = figure(results, pair.name, "optimal", "encode_ms") / userMs([xdelta3], 3);
      const memory = figure(results, pair.name, "optimal", "encode_peak_bytes") / (pair.old.bytes + pair.new.bytes);
      rows.push([pair.name, significant(time, 2), verdict(time <= 10), significant(memory, 2), verdict(memory <= 10)]);
    }
    show("The cost of optimal", ["Pair", "times xdelta3 -9", "(10)", "bytes per byte of old + new", "(10)"], rows);
  });
}
