/** Whether the harness's own memory grows with the files that it has an outside program measure. */
import { spawn } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readResults } from "../harness/index.js";
import { binarySize, significant } from "../record/units.js";
import { Random } from "../statistics/random.js";
import { show, verdict } from "./print.js";
import { CLI } from "./programs.js";
import { inScratch } from "./setup.js";

const MiB = 2 ** 20;
/** Both are larger than the compressor's window of 16 MiB, up to which its memory does grow. */
const SIZES = [96 * MiB, 3072 * MiB];
const TAG = "DELTABENCH_BENCH_HUGE";

/** Random data, in which new has a few bytes inserted after every mebibyte. */
function writePair(old: string, next: string, bytes: number): void {
  const random = new Random(1);
  for (let at = 0; at < bytes; at += MiB) {
    const chunk = random.bytes(MiB);
    appendFileSync(old, chunk);
    appendFileSync(next, Buffer.concat([chunk, random.bytes(100)]));
  }
}

/** The peak of each of the run's Node processes that is alive, by pid. The outside program is not among them. */
function nodePeaks(): [pid: number, bytes: number][] {
  return readdirSync("/proc").flatMap((pid): [number, number][] => {
    try {
      const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, "latin1");
      const isOurs = read("cmdline").startsWith(process.execPath) && read("environ").includes(TAG);
      return isOurs ? [[Number(pid), 1024 * Number(/VmHWM:\s*(\d+)/.exec(read("status"))?.[1] ?? 0)]] : [];
    } catch {
      return [];
    }
  });
}

/** The peaks of the main process, which also draws the report, and of the largest worker. */
async function peaksOfRun(args: string[]): Promise<number[]> {
  const env = { ...process.env, [TAG]: "1" };
  const child = spawn(process.execPath, [CLI, "run", ...args], { stdio: "ignore", env });
  const peaks = [0, 0];
  const poll = setInterval(() => {
    for (const [pid, bytes] of nodePeaks()) {
      const i = pid === child.pid ? 0 : 1;
      peaks[i] = Math.max(peaks[i], bytes);
    }
  }, 20);
  await new Promise((resolve) => child.on("exit", resolve));
  clearInterval(poll);
  return peaks;
}

export function hugeBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const [old, next, out] = ["old", "new", "out"].map((name) => join(scratch, name));
    const rows: string[][] = [];
    let first: number[] | undefined;
    for (const bytes of SIZES) {
      writePair(old, next, bytes);
      const peaks = await peaksOfRun([old, next, "-a", "rdiff", "--max-memory", "1GiB", "--rounds", "1", "-o", out]);
      first ??= peaks;
      const growth = Math.max(peaks[0] / first[0], peaks[1] / first[1]);
      const { status } = readResults(out).cells[0];
      rows.push([
        binarySize(bytes),
        status,
        ...peaks.map(binarySize),
        significant(growth),
        verdict(status === "ok" && growth < 1.25),
      ]);
      for (const file of [old, next]) rmSync(file);
    }
    show(
      "rdiff under --max-memory 1GiB",
      ["Old", "status", "main process", "largest worker", "growth (1.25)", ""],
      rows,
    );
  });
}
