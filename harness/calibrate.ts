/** Points the instrument at contenders whose cost is known. */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MiB } from "../algorithms/algorithm.js";
import { writeFileWhole } from "../files/write.js";
import { type Column, METRICS } from "../reports/metrics.js";
import type { Cell } from "../reports/results.js";
import { findProgram } from "./contenders/programs.js";
import type { Observer } from "./measure/progress.js";
import { Workers } from "./measure/workers.js";
import { run } from "./run.js";

export interface Reading {
  what: string;
  column: Column;
  read: number | undefined;
  /** The known cost, and the share by which a reading may miss it. Without them, the reading is a floor. */
  expected?: number;
  tolerance?: number;
  passed?: boolean;
}

const KNOWN_COST = fileURLToPath(new URL("./contenders/known-cost.js", import.meta.url));

/** dd holds one block in memory, and cp next to nothing. The large one runs first, to show that nothing carries over. */
const COMMANDS = [
  {
    name: "large",
    encode: [
      ["dd", "if=/dev/zero", "of=/dev/null", `bs=${64 * MiB}`, "count=1"],
      ["cp", "{new}", "{patch}"],
    ],
    decode: ["cp", "{patch}", "{out}"],
  },
  { name: "small", encode: ["cp", "{new}", "{patch}"], decode: ["cp", "{patch}", "{out}"] },
];

export async function calibrate(observer?: Observer): Promise<Reading[]> {
  const commands = findProgram("dd") && findProgram("cp") ? COMMANDS : [];
  const modules = [`:touch=${64 * MiB}`, ":allocate=262144", ":spin=20", ""].map((settings) => KNOWN_COST + settings);
  const { cells } = await Workers.use({ timeout: 1, maxMemory: 1 }, async ({ scratch }) => {
    const [file, config] = [join(scratch, "input"), join(scratch, "config.json")];
    writeFileWhole(file, "calibration");
    writeFileWhole(config, JSON.stringify({ commands, algorithms: [...modules, ...commands.map(({ name }) => name)] }));
    return run({ files: [file, file], config, observer });
  });
  const [touches, allocates, spins, idle, large, small] = cells as (Cell | undefined)[];
  const reading = (what: string, cell: Cell | undefined, column: Column, expected?: number, tolerance = 0): Reading => {
    const read = cell && METRICS[column].of(cell);
    if (expected === undefined || read === undefined) return { what, column, read, expected };
    return { what, column, read, expected, tolerance, passed: Math.abs(read / expected - 1) <= tolerance };
  };
  return [
    reading("touches 64 MiB", touches, "encode_peak_bytes", 64 * MiB, 0.05),
    reading("allocates 256 KiB", allocates, "encode_alloc_bytes", 262144, 0.1),
    reading("spins for 20 ms", spins, "encode_ms", 20, 0.1),
    reading("a program that holds 64 MiB", large, "encode_peak_bytes", 64 * MiB, 0.05),
    reading("cp, run just after it", small, "encode_peak_bytes"),
    reading("cp, run just after it", small, "encode_ms"),
    ...(["encode_peak_bytes", "encode_alloc_bytes", "encode_ms"] as const).map((column) =>
      reading("does nothing", idle, column),
    ),
  ];
}
