/** `mix` against the best outside tool on each pair, and what it costs beside zstd. `dcb` needs Node 24. */
import { join } from "node:path";
import type { Pair } from "../corpus/pair.js";
import { run } from "../harness/index.js";
import { PHASES } from "../record/results.js";
import { significant } from "../record/units.js";
import { geometricMean } from "../statistics/means.js";
import { figure } from "./figures.js";
import { show, verdict } from "./print.js";
import { userMs } from "./programs.js";
import { CAPPED, inScratch, LARGE_PAIRS, loadPairs } from "./setup.js";

const PEERS = ["zstd:level=22", "bsdiff", "xdelta3:level=9:secondary=lzma", "dcb", "hdiffz"];
const TARGETS = { size: 0.8, time: 3, memory: 2 ** 30 };

async function sizes(): Promise<void> {
  const results = await run({ ...CAPPED, corpus: "standard", sizesOnly: true, algorithms: ["mix", ...PEERS] });
  const ran = PEERS.filter((peer) => results.cells.some(({ label, status }) => label === peer && status === "ok"));
  const rows = results.pairs.map(({ name }) => {
    const bytes = (label: string): number => figure(results, name, label, "patch_bytes");
    const [best] = ran.toSorted((a, b) => bytes(a) - bytes(b));
    return { cells: [name, best, String(bytes(best)), String(bytes("mix"))], ratio: bytes("mix") / bytes(best) };
  });
  const mean = geometricMean(rows.map(({ ratio }) => ratio));
  show(
    `Patch size against ${ran.join(", ")}`,
    ["Pair", "Best peer", "Its bytes", "mix", "Ratio", ""],
    [
      ...rows.map(({ cells, ratio }) => [...cells, ratio.toFixed(3), verdict(ratio <= 1)]),
      [`mean (${TARGETS.size})`, "", "", "", mean.toFixed(3), verdict(mean <= TARGETS.size)],
    ],
  );
}

/** The harness gives zstd a slower search than its default, which would flatter `mix` here. So this is plain `zstd -19`. */
function zstdMs({ old, new: next }: Pair, patch: string): number {
  return userMs([["zstd", "-qf", "-19", "--single-thread", `--patch-from=${old.path}`, next.path, "-o", patch]], 3);
}

async function costs(scratch: string): Promise<void> {
  const rows: string[][] = [];
  for (const pair of loadPairs("standard").filter(({ name }) => LARGE_PAIRS.includes(name))) {
    const results = await run({ ...CAPPED, corpus: "standard", pairs: [pair.name], rounds: 2, algorithms: ["mix"] });
    const peerMs = zstdMs(pair, join(scratch, "patch"));
    for (const phase of PHASES) {
      const ms = figure(results, pair.name, "mix", `${phase}_ms`);
      const bytes = figure(results, pair.name, "mix", `${phase}_footprint_bytes`);
      const time = [ms.toFixed(0), significant(ms / peerMs, 2), verdict(ms / peerMs <= TARGETS.time)];
      rows.push([`${pair.name} ${phase}`, ...time, significant(bytes / 2 ** 20), verdict(bytes < TARGETS.memory)]);
    }
  }
  show("The cost of mix", ["", "ms", "times zstd -19's encode", `(${TARGETS.time})`, "footprint, MiB", "(1024)"], rows);
}

export async function mixBench(): Promise<void> {
  await sizes();
  await inScratch(costs);
}
