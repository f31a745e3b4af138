/** What the harness itself costs as runs grow. Each run is the whole command, report included. */
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dez } from "../algorithms/index.js";
import { GENERATORS } from "../corpus/synthetic.js";
import { readBytes } from "../files/read.js";
import { readResults } from "../harness/index.js";
import { binarySize, significant } from "../record/units.js";
import { Random } from "../statistics/random.js";
import { show, verdict } from "./print.js";
import { CLI, output } from "./programs.js";
import { CAPPED, inScratch, loadPairs } from "./setup.js";

/** A module for `--import` that prints the peak memory of the main process, without its workers, as it exits. */
const PRINT_PEAK =
  'data:text/javascript,import{readFileSync as r}from"node:fs";process.on("exit",()=>console.error(r("/proc/self/status","latin1")))';

function timeRun(out: string, ...args: string[]): { seconds: number; peakBytes: number; ok: number } {
  const start = performance.now();
  const { stderr } = output([
    process.execPath,
    "--import",
    PRINT_PEAK,
    CLI,
    "run",
    "--sizes-only",
    "--max-memory",
    String(CAPPED.maxMemory),
    "-o",
    out,
    ...args,
  ]);
  const seconds = (performance.now() - start) / 1000;
  const ok = readResults(out).cells.filter(({ status }) => status === "ok").length;
  return { seconds, peakBytes: 1024 * Number(/VmHWM:\s*(\d+)/.exec(stderr)?.[1]), ok };
}

export function sweepBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const [gpl] = loadPairs("licenses");
    const [old, next] = [readBytes(gpl.old.path), readBytes(gpl.new.path)];
    const start = performance.now();
    for (let hsize = 4; hsize <= 32; hsize++)
      for (let hstep = 1; hstep <= 32; hstep++) dez.decode(old, dez.encode(old, next, { hsize, hstep }));
    const bare = (performance.now() - start) / 1000;
    const { seconds, ok } = timeRun(scratch, "--pair", "gpl", "-a", "dez:hsize=4..32:hstep=1..32");
    const allowed = 2 * bare + 5;
    show(
      "A sweep of dez on gpl, in seconds",
      ["Cells", "bare calls", "run", "allowed", ""],
      [[String(ok), ...[bare, seconds, allowed].map((each) => significant(each, 2)), verdict(seconds <= allowed)]],
    );
  });
}

export function scaleBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const out = join(scratch, "out");
    const row = (name: string, ...args: string[]): string[] => {
      const { seconds, peakBytes, ok } = timeRun(out, ...args);
      return [
        name,
        String(ok),
        significant(seconds),
        binarySize(peakBytes),
        binarySize(statSync(join(out, "report.html")).size),
      ];
    };
    const rows = [1, 10].map((seeds) =>
      row(`${seeds},000 cells`, "--pair", "gpl", "-a", `dez:hsize=4..43:hstep=1..25:seed=1..${seeds}`),
    );
    for (const mebibytes of [1, 256]) {
      const files = GENERATORS.inserts(new Random(1), mebibytes * 2 ** 20, 0.01).map((bytes, i) => {
        writeFileSync(join(scratch, String(i)), bytes);
        return join(scratch, String(i));
      });
      rows.push(
        row(
          `a pair of ${mebibytes} MiB`,
          ...files,
          ...["fossil", "dez", "rsync", "vcdiff"].flatMap((name) => ["-a", name]),
        ),
      );
    }
    show("Size-only runs", ["", "cells ok", "seconds", "parent's peak", "report.html"], rows);
  });
}
