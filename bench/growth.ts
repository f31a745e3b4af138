/** What ten times the input costs each matcher, on the kinds of data that make matchers go quadratic. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_INS } from "../algorithms/built-ins.js";
import { Random } from "../corpus/random.js";
import { GENERATORS } from "../corpus/synthetic.js";
import { median } from "../reports/record/averages.js";
import { rankable } from "../reports/record/metrics.js";
import type { Cell } from "../reports/record/results.js";
import { significant } from "../reports/units.js";
import { inScratch, show } from "./kit.js";
import { measure } from "./measure.js";

/** `BENCH_LARGEST=1e7` leaves out the last step, and `BENCH_ALGORITHMS` lists the specs to measure, with spaces. */
const SIZES = [1e6, 1e7, 1e8].filter((size) => size <= Number(process.env.BENCH_LARGEST ?? Infinity));
const LIMITS = { encode_ms: 15, encode_peak_bytes: 12 };

/** New is old with a byte changed every 100,000, so that no single copy settles it. */
function dented(old: Uint8Array): [Uint8Array, Uint8Array] {
  const next = old.slice();
  for (let at = 50_000; at < next.length; at += 100_000) next[at] ^= 0x55;
  return [old, next];
}

const KINDS: Record<string, (size: number) => [Uint8Array, Uint8Array]> = {
  zeros: (size) => dented(new Uint8Array(size)),
  periodic: (size) => dented(new Uint8Array(Buffer.alloc(size, "abcdefg"))),
  "nearly equal": (size) => dented(new Random(1).bytes(size)),
  unrelated: (size) => GENERATORS.unrelated(new Random(1), size, 0),
};

/** What the machine alone does to linear work: the time of a random read that waits for the one before, in ns. */
function readNs(tableBytes: number): number {
  const table = new Int32Array(tableBytes / 4).fill(1);
  const reads = 2e6;
  const once = (seed: number): number => {
    const start = performance.now();
    let state = seed;
    for (let i = 0; i < reads; i++) state = (Math.imul(state, 1664525) + table[(state >>> 1) % table.length]) | 0;
    table[0] = state | 1;
    return ((performance.now() - start) * 1e6) / reads;
  };
  return median([1, 2, 3, 4, 5].map(once));
}

export function growthBench(): Promise<void> {
  const tables = [4e5, 4e6, 4e7, 4e8];
  show(
    "One random read",
    ["In a table of", ...tables.map((bytes) => `${bytes / 1e6} MB`)],
    [["ns", ...tables.map((bytes) => significant(readNs(bytes), 2))]],
  );
  return inScratch(async (scratch) => {
    const matchers =
      process.env.BENCH_ALGORITHMS?.split(" ") ?? BUILT_INS.filter(({ baseline }) => !baseline).map(({ name }) => name);
    const files: [string, string] = [join(scratch, "old"), join(scratch, "new")];
    for (const [kind, generate] of Object.entries(KINDS)) {
      const bySize: Cell[][] = [];
      for (const size of SIZES) {
        for (const [i, bytes] of generate(size).entries()) writeFileSync(files[i], bytes);
        const needs = { rounds: size < 1e8 ? 3 : 1, memory: true, phases: ["encode" as const] };
        bySize.push((await measure({ files, algorithms: matchers, timeout: 600 }, needs)).cells);
      }
      const growth = (matcher: number, column: keyof typeof LIMITS): string[] =>
        [1, 2].map((step) => {
          if (step >= bySize.length) return "";
          const [small, large] = [step - 1, step].map((i) => rankable(column, bySize[i][matcher]));
          if (!small || !large) return bySize[step][matcher].status;
          return significant(large / small, 2) + (large / small > LIMITS[column] ? " MISSED" : "");
        });
      const seconds = (matcher: number): string =>
        significant((rankable("encode_ms", bySize[bySize.length - 1][matcher]) ?? Number.NaN) / 1000, 2).replace(
          "NaN",
          "",
        );
      show(
        `Growth on ${kind} (targets: time ${LIMITS.encode_ms}, memory ${LIMITS.encode_peak_bytes})`,
        ["", "time, 1 to 10 MB", "10 to 100 MB", "memory, 1 to 10 MB", "10 to 100 MB", "seconds for the largest"],
        matchers.map((name, i) => [name, ...growth(i, "encode_ms"), ...growth(i, "encode_peak_bytes"), seconds(i)]),
      );
    }
  });
}
