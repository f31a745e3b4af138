/** The time and memory of an encode at 10 and 100 MB. There is no target: at these sizes the caches have a large say. */
import { BUILT_INS } from "../algorithms/built-ins.js";
import { planRun, withWorkspace } from "../harness/commands/workspace.js";
import type { BenchmarkCase } from "../harness/measure/benchmark-case.js";
import type { Workers } from "../harness/processes/workers.js";
import { MEMORY_PATIENCE } from "../harness/worker/protocol.js";
import type { Status } from "../record/results.js";
import { significant } from "../record/units.js";
import { chosenKinds, writePair } from "./growth-data.js";
import { CAPPED, inScratch, show } from "./kit.js";
import { showRandomReads } from "./random-reads.js";

/** `BENCH_LARGEST` is in bytes, `BENCH_TIMEOUT` in seconds, and `BENCH_ALGORITHMS` lists specs, with spaces. */
const LARGEST = Number(process.env.BENCH_LARGEST ?? 1e8);
const TIMEOUT = Number(process.env.BENCH_TIMEOUT ?? 60);
const SPECS =
  process.env.BENCH_ALGORITHMS?.split(" ") ?? BUILT_INS.filter(({ baseline }) => !baseline).map(({ name }) => name);
const SIZES = [LARGEST / 10, LARGEST];
const MB = 1e6;

interface Outcome {
  label: string;
  status: Status;
  seconds?: number;
  megabytes?: number;
}

/** The memory pass's one call gives both figures. A round trip and timed rounds would take several times as long. */
async function encodeOnce(benchmark: BenchmarkCase, workers: Workers): Promise<Outcome> {
  const { label, contender } = benchmark.config;
  const isTooLarge = benchmark.pair.new.bytes > (contender.maxInputBytes ?? Infinity);
  if (contender.unavailable || isTooLarge) return { label, status: "unavailable" };
  const reply = await workers.once("memory", benchmark.task("encode", workers.scratch));
  if (!reply.ok) {
    if (reply.status === "error") console.error(`${label}: ${reply.message}`);
    return { label, status: reply.status };
  }
  const { ms, memory } = reply.value;
  return { label, status: "ok", seconds: ms / 1000, megabytes: memory.peakBytes && memory.peakBytes / MB };
}

function encodeAll(files: [string, string]): Promise<Outcome[]> {
  return withWorkspace(
    { ...CAPPED, files, algorithms: SPECS, timeout: TIMEOUT / MEMORY_PATIENCE },
    async (workspace) => {
      const outcomes: Outcome[] = [];
      for (const benchmark of (await planRun(workspace)).cases)
        outcomes.push(await encodeOnce(benchmark, workspace.workers));
      return outcomes;
    },
  );
}

function columns(small: Outcome, large: Outcome, figure: "seconds" | "megabytes"): string[] {
  const [before, after] = [small[figure], large[figure]];
  return [
    before === undefined ? small.status : significant(before, 2),
    after === undefined ? large.status : significant(after, 2),
    before && after ? significant(after / before, 2) : "",
  ];
}

export function largeBench(): Promise<void> {
  if (!SIZES.every((size) => Number.isInteger(size) && size > 0))
    throw new Error("BENCH_LARGEST must be a positive multiple of 10");
  showRandomReads();
  console.log(
    "Each time and peak is of a single encode: the first call in a fresh process, with no background threads.\n" +
      `Its patch is not decoded. It may take ${TIMEOUT} s, and its process ${CAPPED.maxMemory / 2 ** 30} GiB.\n`,
  );
  const [from, to] = SIZES.map((size) => `${size / MB} MB`);
  return inScratch(async (scratch) => {
    for (const kind of chosenKinds()) {
      const small = await encodeAll(writePair(scratch, kind, SIZES[0]));
      const large = await encodeAll(writePair(scratch, kind, SIZES[1]));
      show(
        `Encoding ${kind}`,
        ["", `seconds at ${from}`, `at ${to}`, "growth", `peak MB at ${from}`, `at ${to}`, "growth"],
        small.map((each, i) => [
          each.label,
          ...columns(each, large[i], "seconds"),
          ...columns(each, large[i], "megabytes"),
        ]),
      );
    }
  });
}
