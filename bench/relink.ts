/** `relink` against its targets. `BENCH_FIRMWARE` is a folder of NAME.old and NAME.new for the pairs in hdiffz-sizes.csv. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Column, type Results, run } from "../harness/index.js";
import { binarySize, whole } from "../record/units.js";
import { groupBy } from "../statistics/group.js";
import { geometricMean } from "../statistics/means.js";
import { figure } from "./figures.js";
import { chosenKinds, writePair } from "./growth-data.js";
import { hdiffzBytes } from "./hdiffz.js";
import { show, verdict } from "./print.js";
import { CAPPED, inScratch } from "./setup.js";

const TARGETS = { firmware: 0.42, native: 0.65, worstNative: 1.02, wide: 0.95, decode: 1, encode: 3 };
const TIMED_PAIRS = 12;
const AWKWARD_BYTES = 4e6;

type PairInfo = Results["pairs"][number];

const judged = (ratio: number, target: number): string[] => [
  ratio.toFixed(3),
  String(target),
  verdict(ratio <= target),
];
const sizeOf = (results: Results, { name }: PairInfo, label: string): number =>
  figure(results, name, label, "patch_bytes");

async function firmwareSizes(folder: string): Promise<void> {
  const rows: string[][] = [];
  const ratios: number[] = [];
  for (const old of readdirSync(folder).filter((file) => file.endsWith(".old"))) {
    const files: [string, string] = [join(folder, old), join(folder, old.replace(/old$/, "new"))];
    const results = await run({ ...CAPPED, files, sizesOnly: true, algorithms: ["relink"] });
    const [ours, theirs] = [sizeOf(results, results.pairs[0], "relink"), hdiffzBytes(results.pairs[0])];
    ratios.push(ours / theirs);
    rows.push([old.replace(/\.old$/, ""), whole(ours), whole(theirs), (ours / theirs).toFixed(3), "", ""]);
  }
  const mean = ["mean", "", "", ...judged(geometricMean(ratios), TARGETS.firmware)];
  show("Size on firmware", ["Pair", "relink", "HDiffPatch", "ratio", "target", ""], [...rows, mean]);
}

/** The mean for each kind and for all pairs, and the worst pair. */
function sizeRatios(
  { pairs }: Results,
  ratioOf: (pair: PairInfo) => number,
): { kinds: [string, number][]; all: number; worst: PairInfo } {
  const mean = (some: PairInfo[]): number => geometricMean(some.map(ratioOf));
  const kinds = [...groupBy(pairs, ({ kind }) => kind ?? "")].map(([kind, some]): [string, number] => [
    kind,
    mean(some),
  ]);
  return { kinds, all: mean(pairs), worst: pairs.reduce((a, b) => (ratioOf(b) > ratioOf(a) ? b : a)) };
}

async function nativeSizes(): Promise<void> {
  const results = await run({ ...CAPPED, corpus: "native", sizesOnly: true, algorithms: ["relink", "bsdiff", "zstd"] });
  const ratioOf = (pair: PairInfo): number =>
    sizeOf(results, pair, "relink") / Math.min(sizeOf(results, pair, "bsdiff"), sizeOf(results, pair, "zstd"));
  const { kinds, all, worst } = sizeRatios(results, ratioOf);
  show(
    "Size on native, against the smaller of bsdiff and zstd -19",
    ["", "ratio", "target", ""],
    [
      ...kinds.map(([kind, ratio]) => [kind, ratio.toFixed(3), "", ""]),
      ["mean", ...judged(all, TARGETS.native)],
      [`worst: ${worst.name}`, ...judged(ratioOf(worst), TARGETS.worstNative)],
    ],
  );
}

async function wideSizes(): Promise<void> {
  const results = await run({ ...CAPPED, corpus: "wide", sizesOnly: true, algorithms: ["relink", "zstd"] });
  const ratioOf = (pair: PairInfo): number =>
    sizeOf(results, pair, "relink") / Math.min(sizeOf(results, pair, "zstd"), hdiffzBytes(pair));
  const { kinds, all, worst } = sizeRatios(results, ratioOf);
  show(
    "Size on wide, against the smaller of zstd -19 and HDiffPatch",
    ["", "ratio", "target", ""],
    [
      ...kinds.map(([kind, ratio]) => [kind, ...judged(ratio, TARGETS.wide)]),
      ["mean", all.toFixed(3), "", ""],
      [`worst: ${worst.name}`, ratioOf(worst).toFixed(3), "", ""],
    ],
  );
}

const overPercival = (results: Results, { name }: PairInfo, column: Column): number =>
  figure(results, name, "relink", column) / figure(results, name, "percival", column);

async function costs(): Promise<void> {
  const results = await run({
    ...CAPPED,
    corpus: "native",
    sample: TIMED_PAIRS,
    rounds: 3,
    algorithms: ["percival", "relink"],
  });
  const rows = results.pairs.map((pair) => {
    const held = pair.old.bytes + pair.new.bytes + sizeOf(results, pair, "relink");
    const extra = figure(results, pair.name, "relink", "decode_footprint_bytes") - held;
    const allowed = pair.old.bytes / 4 + 2 ** 20;
    const times = (["encode_ms", "decode_ms"] as const).map((column) => overPercival(results, pair, column).toFixed(2));
    return [
      pair.name,
      binarySize(pair.old.bytes),
      ...times,
      binarySize(extra),
      binarySize(allowed),
      verdict(extra <= allowed),
    ];
  });
  show(
    "Time over percival's, and the decoder's extra memory",
    ["Pair", "old", "encode", "decode", "memory", "allowed", ""],
    rows,
  );
  const mean = (column: Column): number =>
    geometricMean(results.pairs.map((pair) => overPercival(results, pair, column)));
  show(
    "Mean time over percival's",
    ["", "ratio", "target", ""],
    [
      ["encode", ...judged(mean("encode_ms"), TARGETS.encode)],
      ["decode", ...judged(mean("decode_ms"), TARGETS.decode)],
    ],
  );
}

async function awkwardData(scratch: string): Promise<void> {
  const rows: string[][] = [];
  for (const kind of chosenKinds()) {
    const files = writePair(scratch, kind, AWKWARD_BYTES);
    const results = await run({ ...CAPPED, files, rounds: 2, algorithms: ["percival", "relink"] });
    rows.push([kind, ...judged(overPercival(results, results.pairs[0], "encode_ms"), TARGETS.encode)]);
  }
  show(`Encode time over percival's, on ${AWKWARD_BYTES / 1e6} MB`, ["", "ratio", "target", ""], rows);
}

export async function relinkBench(): Promise<void> {
  if (process.env.BENCH_FIRMWARE) await firmwareSizes(process.env.BENCH_FIRMWARE);
  else console.log("Firmware is left out, because BENCH_FIRMWARE is not set.\n");
  await nativeSizes();
  await wideSizes();
  await costs();
  await inScratch(awkwardData);
}
