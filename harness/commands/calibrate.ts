/** Checks the harness's measurements against contenders whose cost is known. */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MiB } from "../../algorithms/algorithm.js";
import { writeFileWhole } from "../../files/write.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Observer } from "../plan/observer.js";
import { ffi } from "../platform/ffi.js";
import { findProgram } from "../platform/programs.js";
import { Workers } from "../processes/workers.js";
import { buildLibrary } from "../runtimes/c/compile.js";
import { findPython } from "../runtimes/python/launch.js";
import { shippedFile } from "../runtimes/shipped-file.js";
import { run } from "./run.js";

export interface Reading {
  what: string;
  column: Column;
  read: number | undefined;
  /** The known cost, and the share by which a reading may miss it. Without them, the reading shows the harness's own overhead. */
  expected?: number;
  tolerance?: number;
  /** What that overhead must stay under. */
  limit?: number;
  passed?: boolean;
  /** Why this machine cannot take the reading. */
  skipped?: string;
}

interface Probe extends Omit<Reading, "read" | "passed"> {
  spec: string;
}

const MODULE = fileURLToPath(new URL("../runtimes/javascript/known-cost.js", import.meta.url));
const C = shippedFile("c/known-cost.c");
const PYTHON = shippedFile("python/known_cost.py");

const HOLDS = { column: "encode_peak_bytes", expected: 64 * MiB, tolerance: 0.05 } as const;
const SPINS = { column: "encode_ms", expected: 20, tolerance: 0.1 } as const;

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

function needing(requirement: () => unknown, probes: Probe[]): Probe[] {
  try {
    requirement();
    return probes;
  } catch (error) {
    const [skipped] = (error as Error).message.split(/:?\n/);
    return probes.map((probe) => ({ ...probe, skipped }));
  }
}

function requirePrograms(): void {
  if (!findProgram("dd") || !findProgram("cp")) throw new Error("dd or cp is not on PATH");
}

function knownCosts(file: string, prefix: string): Probe[] {
  return [
    { what: `${prefix}touches 64 MiB`, spec: `${file}:touch=${HOLDS.expected}`, ...HOLDS },
    { what: `${prefix}spins for 20 ms`, spec: `${file}:spin=${SPINS.expected}`, ...SPINS },
  ];
}

function probesFor(scratch: string): Probe[] {
  const [touches, spins] = knownCosts(MODULE, "");
  const allocates = { column: "encode_alloc_bytes", expected: 262144, tolerance: 0.1 } as const;
  const floors = ["encode_peak_bytes", "encode_alloc_bytes", "encode_ms"] as const;
  return [
    touches,
    { what: "allocates 256 KiB", spec: `${MODULE}:allocate=${allocates.expected}`, ...allocates },
    spins,
    ...needing(requirePrograms, [
      { what: "a program that holds 64 MiB", spec: "large", ...HOLDS },
      { what: "cp, run just after it", spec: "small", column: "encode_peak_bytes" },
      { what: "cp, run just after it", spec: "small", column: "encode_ms" },
    ]),
    ...floors.map((column) => ({ what: "does nothing", spec: MODULE, column })),
    ...needing(
      () => ffi() && buildLibrary({ runtime: "c", path: C }, scratch),
      [...knownCosts(C, "C that "), { what: "C that does nothing", spec: C, column: "encode_ms", limit: 0.002 }],
    ),
    ...needing(findPython, [
      ...knownCosts(PYTHON, "Python that "),
      { what: "Python that does nothing", spec: PYTHON, column: "encode_ms" },
    ]),
  ];
}

function judged({ spec: _, ...probe }: Probe, read: number | undefined): Reading {
  const { expected, tolerance = 0, limit } = probe;
  if (read === undefined) return { ...probe, read };
  if (expected !== undefined) return { ...probe, read, passed: Math.abs(read / expected - 1) <= tolerance };
  return limit === undefined ? { ...probe, read } : { ...probe, read, passed: read < limit };
}

export function calibrate(observer?: Observer): Promise<Reading[]> {
  return Workers.use({ timeout: 1, maxMemory: 1 }, async ({ scratch }) => {
    const probes = probesFor(scratch);
    const algorithms = [...new Set(probes.filter(({ skipped }) => !skipped).map(({ spec }) => spec))];
    const [file, config] = [join(scratch, "input"), join(scratch, "config.json")];
    writeFileWhole(file, "calibration");
    writeFileWhole(config, JSON.stringify({ commands: COMMANDS, algorithms }));
    const { cells } = await run({ files: [file, file], config, observer });
    return probes.map((probe) => {
      const cell = cells[algorithms.indexOf(probe.spec)];
      return judged(probe, cell && METRICS[probe.column].of(cell));
    });
  });
}
