/** Checks the harness's measurements against contenders whose cost is known. */

import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { MiB } from "../../algorithms/algorithm.js";
import { writeFileWhole } from "../../files/write.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Cell } from "../../record/results.js";
import type { Observer } from "../plan/observer.js";
import { compileOwn } from "../platform/compiler.js";
import { ffi } from "../platform/ffi.js";
import { findProgram } from "../platform/programs.js";
import { Workers } from "../processes/workers.js";
import { buildLibrary } from "../runtimes/c/compile.js";
import { buildCounter } from "../runtimes/counter/build.js";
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
  /** What the reading must reach, where only a reading that is too low would be wrong. */
  least?: number;
  passed?: boolean;
  /** Why this machine cannot take the reading. */
  skipped?: string;
}

interface Probe extends Omit<Reading, "read" | "passed"> {
  spec: string;
  /** The reading is how much more `spec` costs than this one. */
  baseSpec?: string;
}

const MODULE = fileURLToPath(new URL("../runtimes/javascript/known-cost.js", import.meta.url));
const C = shippedFile("c/known-cost.c");
const PYTHON = shippedFile("python/known_cost.py");

const TIME_ROUNDS = 3;
const MAP_BYTES = 600_000;
const KiB = 1024;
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

/** Each is read as a footprint less that of the same contender at 0, and must be right to within 1 KiB. */
function smallCosts(prefix: string, contender: string, param: string): Probe[] {
  return [1, 8, 60].map((size) => ({
    what: `${prefix}holds ${size} KiB`,
    spec: `${contender}:${param}=${size * KiB}`,
    baseSpec: contender,
    column: "encode_footprint_bytes",
    expected: size * KiB,
    tolerance: 1 / size,
  }));
}

const programIn = (scratch: string): string => join(scratch, "known-cost");

function compiledCommand(scratch: string): object {
  const copy = (stdin: string, stdout: string): object => ({ args: [programIn(scratch), "{bytes}"], stdin, stdout });
  const params = { bytes: { default: 0 } };
  return { name: "compiled", params, encode: copy("{new}", "{patch}"), decode: copy("{patch}", "{out}") };
}

function probesFor(scratch: string): Probe[] {
  const [touches, spins] = knownCosts(MODULE, "");
  const allocates = { column: "encode_alloc_bytes", expected: 262144, tolerance: 0.1 } as const;
  const requireCounter = (): void => {
    const counter = buildCounter(scratch);
    if ("missing" in counter) throw new Error(counter.missing);
  };
  const overheads = ["encode_peak_bytes", "encode_alloc_bytes", "encode_ms"] as const;
  return [
    touches,
    { what: "allocates 256 KiB", spec: `${MODULE}:allocate=${allocates.expected}`, ...allocates },
    ...smallCosts("", MODULE, "allocate"),
    {
      what: "holds 600 KB in a Map",
      spec: `${MODULE}:map=${MAP_BYTES}`,
      baseSpec: MODULE,
      column: "encode_footprint_bytes",
      least: MAP_BYTES,
    },
    spins,
    ...needing(requirePrograms, [
      { what: "a program that holds 64 MiB", spec: "large", ...HOLDS },
      { what: "cp, run just after it", spec: "small", column: "encode_peak_bytes" },
      { what: "cp, run just after it", spec: "small", column: "encode_ms" },
    ]),
    ...needing(
      () => {
        requireCounter();
        compileOwn(programIn(scratch), ["-DAS_PROGRAM", "-I", dirname(C), C]);
      },
      smallCosts("a program that ", "compiled", "bytes"),
    ),
    ...overheads.map((column) => ({ what: "does nothing", spec: MODULE, column })),
    ...needing(
      () => ffi() && buildLibrary({ runtime: "c", path: C }, scratch),
      [
        ...knownCosts(C, "C that "),
        ...needing(requireCounter, smallCosts("C that ", C, "touch")),
        { what: "C that does nothing", spec: C, column: "encode_ms", limit: 0.002 },
      ],
    ),
    ...needing(findPython, [
      ...knownCosts(PYTHON, "Python that "),
      ...needing(requireCounter, smallCosts("Python that ", PYTHON, "touch")),
      { what: "Python that does nothing", spec: PYTHON, column: "encode_ms" },
    ]),
  ];
}

function judged({ spec: _, baseSpec: __, ...probe }: Probe, read: number | undefined): Reading {
  const { expected, tolerance = 0, limit, least } = probe;
  if (read === undefined) return { ...probe, read };
  if (least !== undefined) return { ...probe, read, passed: read >= least };
  if (expected !== undefined) return { ...probe, read, passed: Math.abs(read / expected - 1) <= tolerance };
  return limit === undefined ? { ...probe, read } : { ...probe, read, passed: read < limit };
}

/** Measures the contenders of some probes, and returns their cells by spec. */
async function measure(
  probes: Probe[],
  rounds: number,
  scratch: string,
  observer?: Observer,
): Promise<Map<string, Cell>> {
  const algorithms = [...new Set(probes.flatMap(({ spec, baseSpec = spec }) => [spec, baseSpec]))];
  const [file, config] = [join(scratch, "input"), join(scratch, "config.json")];
  writeFileWhole(file, "calibration");
  writeFileWhole(config, JSON.stringify({ commands: [...COMMANDS, compiledCommand(scratch)], algorithms }));
  const { cells } = await run({ files: [file, file], config, rounds, observer });
  return new Map(algorithms.map((spec, i) => [spec, cells[i]]));
}

export function calibrate(observer?: Observer): Promise<Reading[]> {
  return Workers.use({ timeout: 1, maxMemory: 1 }, async ({ scratch }) => {
    const probes = probesFor(scratch);
    const possible = probes.filter(({ skipped }) => !skipped);
    const isTime = ({ column }: Probe): boolean => METRICS[column].unit === "ms";
    // Memory repeats, so only times need several rounds.
    const weighed = await measure(
      possible.filter((probe) => !isTime(probe)),
      1,
      scratch,
      observer,
    );
    const timed = await measure(possible.filter(isTime), TIME_ROUNDS, scratch, observer);
    return probes.map((probe) => {
      const readingOf = (spec: string): number | undefined => {
        const cell = (isTime(probe) ? timed : weighed).get(spec);
        return cell && METRICS[probe.column].of(cell);
      };
      const [read, base] = [readingOf(probe.spec), probe.baseSpec ? readingOf(probe.baseSpec) : 0];
      return judged(probe, read === undefined || base === undefined ? undefined : read - base);
    });
  });
}
