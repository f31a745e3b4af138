/** `mix` against the best outside tool on each pair, and what it costs beside zstd. `dcb` needs Node 24. */
import { run } from "../harness/run.js";
import { geometricMean } from "../reports/record/averages.js";
import { significant } from "../reports/units.js";
import { CAPPED, figure, LARGE_PAIRS, show, verdict } from "./kit.js";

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

async function costs(): Promise<void> {
  const results = await run({
    ...CAPPED,
    corpus: "standard",
    pairs: LARGE_PAIRS,
    rounds: 1,
    algorithms: ["mix", "zstd"],
  });
  const rows = LARGE_PAIRS.flatMap((pair) =>
    (["encode", "decode"] as const).map((phase) => {
      const ms = figure(results, pair, "mix", `${phase}_ms`);
      const time = ms / figure(results, pair, "zstd", "encode_ms");
      const bytes = figure(results, pair, "mix", `${phase}_footprint_bytes`);
      const memory = [significant(bytes / 2 ** 20), verdict(bytes < TARGETS.memory)];
      return [`${pair} ${phase}`, ms.toFixed(0), significant(time, 2), verdict(time <= TARGETS.time), ...memory];
    }),
  );
  show("The cost of mix", ["", "ms", "times zstd -19's encode", `(${TARGETS.time})`, "footprint, MiB", "(1024)"], rows);
}

export async function mixBench(): Promise<void> {
  await sizes();
  await costs();
}
