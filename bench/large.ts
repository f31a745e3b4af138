/** The time and memory of an encode at 10 and 100 MB. There is no target: at these sizes much depends on the CPU caches. */
import { BUILT_INS } from "../algorithms/index.js";
import { type Cell, type Column, METRICS, run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { chosenKinds, writePair } from "./growth-data.js";
import { show } from "./print.js";
import { showRandomReads } from "./random-reads.js";
import { CAPPED, inScratch } from "./setup.js";

/** `BENCH_LARGEST` is in bytes, `BENCH_TIMEOUT` in seconds, and `BENCH_ALGORITHMS` lists specs, with spaces. */
const LARGEST = Number(process.env.BENCH_LARGEST ?? 1e8);
const TIMEOUT = Number(process.env.BENCH_TIMEOUT ?? 60);
const SPECS =
  process.env.BENCH_ALGORITHMS?.split(" ") ?? BUILT_INS.filter(({ baseline }) => !baseline).map(({ name }) => name);
const SIZES = [LARGEST / 10, LARGEST];
const MB = 1e6;

/** Each spec gets a run of its own, so that it has the whole memory limit to itself. */
async function measureAll(files: [string, string]): Promise<Cell[]> {
  const cells: Cell[] = [];
  for (const spec of SPECS)
    cells.push(...(await run({ ...CAPPED, files, algorithms: [spec], rounds: 1, timeout: TIMEOUT })).cells);
  return cells;
}

/** Returns a column at both sizes, as multiples of `unit`, and then its growth. */
function columns(small: Cell, large: Cell, column: Column, unit: number): string[] {
  const [before, after] = [small, large].map((cell) => METRICS[column].of(cell));
  return [
    before === undefined ? small.status : significant(before / unit, 2),
    after === undefined ? large.status : significant(after / unit, 2),
    before && after ? significant(after / before, 2) : "",
  ];
}

export function largeBench(): Promise<void> {
  if (!SIZES.every((size) => Number.isInteger(size) && size > 0))
    throw new Error("BENCH_LARGEST must be a positive multiple of 10");
  showRandomReads();
  console.log(
    "Each time is of a single encode: the first call in a fresh process.\n" +
      `A call may take ${TIMEOUT} s, and its process ${CAPPED.maxMemory / 2 ** 30} GiB.\n`,
  );
  const [from, to] = SIZES.map((size) => `${size / MB} MB`);
  return inScratch(async (scratch) => {
    for (const kind of chosenKinds()) {
      const small = await measureAll(writePair(scratch, kind, SIZES[0]));
      const large = await measureAll(writePair(scratch, kind, SIZES[1]));
      show(
        `Encoding ${kind}`,
        ["", `seconds at ${from}`, `at ${to}`, "growth", `peak MB at ${from}`, `at ${to}`, "growth"],
        small.map((each, i) => [
          each.label,
          ...columns(each, large[i], "encode_first_ms", 1000),
          ...columns(each, large[i], "encode_peak_bytes", MB),
        ]),
      );
    }
  });
}
