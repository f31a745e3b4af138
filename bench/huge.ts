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
const SIZES = [3 * MiB, 96 * MiB, 3072 * MiB];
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

/** The highest peak among the run's Node processes that are alive: the harness and its workers, but not the program. */
function highestNodePeak(): number {
  const peaks = readdirSync("/proc").map((pid) => {
    try {
      const status = readFileSync(`/proc/${pid}/status`, "latin1");
      const isOurs =
        readFileSync(`/proc/${pid}/cmdline`, "latin1").startsWith(process.execPath) &&
        readFileSync(`/proc/${pid}/environ`).includes(TAG);
      return isOurs ? 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0) : 0;
    } catch {
      return 0;
    }
  });
  return Math.max(...peaks);
}

async function peakOfRun(args: string[]): Promise<number> {
  const child = spawn(process.execPath, [CLI, "run", ...args], {
    stdio: "ignore",
    env: { ...process.env, [TAG]: "1" },
  });
  let peak = 0;
  const poll = setInterval(() => {
    peak = Math.max(peak, highestNodePeak());
  }, 50);
  await new Promise((resolve) => child.on("exit", resolve));
  clearInterval(poll);
  return peak;
}

export function hugeBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const [old, next, out] = ["old", "new", "out"].map((name) => join(scratch, name));
    const rows: string[][] = [];
    const peaks: number[] = [];
    for (const bytes of SIZES) {
      writePair(old, next, bytes);
      const start = performance.now();
      const peak = await peakOfRun([old, next, "-a", "rdiff", "--max-memory", "1GiB", "--rounds", "1", "-o", out]);
      const seconds = significant((performance.now() - start) / 1000, 2);
      peaks.push(peak);
      const ratio = peak / peaks[0];
      rows.push([
        binarySize(bytes),
        readResults(out).cells[0].status,
        seconds,
        binarySize(peak),
        significant(ratio),
        verdict(ratio < 1.25),
      ]);
      for (const file of [old, next]) rmSync(file);
    }
    show(
      "rdiff under --max-memory 1GiB",
      ["Old", "status", "seconds", "harness's peak", "over the first (1.25)", ""],
      rows,
    );
  });
}
