/**
 * The table of metrics. Each entry is a column of results.csv, together with every rule about that column. Lower is
 * better for all of them.
 *
 * To add a metric that can be derived from a cell, add one entry at the end of METRICS. It then appears at the end of
 * results.csv, in summary.csv and in history files, and `tune` accepts it as a goal. Wrap the entry in `gated` to put it
 * in the baseline and in `check` too. A metric that must be measured also needs a field in results.ts, and the code
 * that fills it in.
 */

import { geometricMean, median } from "../statistics/means.js";
import { isFootprintExact } from "./footprints.js";
import type { Cell, Phase, Round } from "./results.js";
import { roundMs } from "./rounds.js";
import { sentBytes, sentRounds } from "./sent.js";

export interface Metric {
  title: string;
  unit: "bytes" | "ms" | "instructions";
  /** Tables show it in rounded units, such as 1.50 MiB, because its last digits mean nothing. */
  showsRounded?: boolean;
  /** The pass that measures it. */
  pass: "size" | "time" | "memory" | "instructions";
  phase?: Phase;
  /** The time pass must also time first calls, each of which costs a fresh process. */
  needsFirstCalls?: boolean;
  /** Returns the cell's value, or undefined if it was not measured. */
  of(cell: Cell): number | undefined;
  /** Returns the smallest value that can be measured in this cell, or 0 if the value is exact. Smaller values are not ranked. */
  resolution(cell: Cell): number;
  /** Whether this cell's value is only a bound or an estimate, which a table must say. */
  isApproximate?(cell: Cell): boolean;
  /** Two values tie if they differ by at most `share` of the smaller one, or by at most the `amount` of either's cell. */
  tie: { share: number; amount?(cell: Cell): number };
  /**
   * Returns the rounds whose mean the value is. A ratio of two configs then comes from their paired rounds, in which shared
   * noise cancels, and they tie if its interval includes 1. Without this, a ratio is one value over the other.
   */
  rounds?(cell: Cell): Round[];
  /** The value counts the compressor. A size may be set against a time only if both do, or neither does. */
  withCompressor?: boolean;
  /** Two configs are the same for practical purposes if the interval of their ratio lies within this share of 1. */
  negligible: number;
  /**
   * Which configs may be compared in this column. "same timing" keeps calls apart from whole processes. "same
   * compression" keeps formats that compress their own patch apart from those that do not.
   */
  comparableAmong: "all" | "same timing" | "same compression";
  /** How `check` gates it. A metric without this rule is not in the baseline. */
  gate?: GateRule;
}

/** The baseline stores whole numbers, so only a metric in bytes or instructions can be gated. */
export interface GateRule {
  /** Selects the percentage by which the value may grow: see DEFAULT_TOLERANCES. "compressed" uses that of sizes. */
  kind: "size" | "compressed" | "memory" | "instruction";
  /** What the output of `check` calls it. Figures with the same title are counted together. */
  title: string;
  /** The amount by which it may grow on top of that percentage, because the allocator moves it that much at any size. */
  slack: number;
  /** A smaller slack, for a value that was counted both in the baseline and now. */
  counted?: { slack: number; isCounted(cell: Cell): boolean };
  /** Programs and other languages should have it too, so `check` says when they lack it. */
  inEveryRuntime?: boolean;
}

/** The percentages by which gated values may grow, unless the options of the same names say otherwise. */
export const DEFAULT_TOLERANCES = { sizeTolerance: 0, memoryTolerance: 20, instructionTolerance: 1 };

const MiB = 2 ** 20;
/** Resident memory grows by pages and allocator chunks, so smaller amounts cannot be told apart. */
export const RESIDENT_RESOLUTION = MiB;
/** Counted footprints within this many bytes are a tie. */
const COUNTED_NOISE = 2 ** 10;
const ALLOCATION_RESOLUTION = 2 ** 15;
export const TIME_RESOLUTION_MS = { call: 0.001, process: 10 };

function size(title: string, of: Metric["of"], comparableAmong: Metric["comparableAmong"] = "all"): Metric {
  return {
    title,
    unit: "bytes",
    pass: "size",
    of,
    resolution: () => 0,
    // Sizes are exact. The share only absorbs the rounding error of a geometric mean.
    tie: { share: 1e-12 },
    negligible: 0.01,
    comparableAmong,
  };
}

function time(title: string, phase: Phase, of: Metric["of"]): Metric {
  return {
    title,
    unit: "ms",
    pass: "time",
    phase,
    of,
    resolution: ({ timing }) => TIME_RESOLUTION_MS[timing],
    tie: { share: 0.1 },
    negligible: 0.05,
    comparableAmong: "same timing",
  };
}

function meanOfRounds(rounds: Round[] = []): number | undefined {
  return rounds.length > 0 ? geometricMean(rounds.map(roundMs)) : undefined;
}

function warmTime(title: string, phase: Phase, rounds = (cell: Cell): Round[] => cell[phase]?.rounds ?? []): Metric {
  return { ...time(title, phase, (cell) => meanOfRounds(rounds(cell))), rounds };
}

const withCompressor = (metric: Metric): Metric => ({ ...metric, withCompressor: true });
const sentTime = (title: string, phase: Phase): Metric =>
  withCompressor(warmTime(title, phase, (cell) => sentRounds(cell, phase)));

function firstCallTime(title: string, phase: Phase): Metric {
  const of: Metric["of"] = (cell) => {
    // A program starts a new process for every call, so all of its calls are first calls.
    if (cell.timing === "process") return meanOfRounds(cell[phase]?.rounds);
    return cell[phase]?.firstMs?.length ? median(cell[phase].firstMs) : undefined;
  };
  return { ...time(title, phase, of), needsFirstCalls: true };
}

function cpuTime(title: string, phase: Phase): Metric {
  return time(title, phase, (cell) => {
    const times = (cell[phase]?.rounds ?? []).flatMap((round) =>
      round.cpuShare ? roundMs(round) * round.cpuShare : [],
    );
    return times.length > 0 ? geometricMean(times) : undefined;
  });
}

function instructions(title: string, phase: Phase): Metric {
  return {
    title,
    unit: "instructions",
    pass: "instructions",
    phase,
    of: (cell) => cell[phase]?.instructions,
    resolution: () => 0,
    tie: { share: 0.002 },
    negligible: 0.01,
    comparableAmong: "same timing",
  };
}

function allocated(title: string, phase: Phase): Metric {
  return {
    title,
    unit: "bytes",
    pass: "memory",
    phase,
    of: (cell) => cell[phase]?.memory?.allocBytes,
    resolution: () => ALLOCATION_RESOLUTION,
    tie: { share: 0.02 },
    negligible: 0.05,
    comparableAmong: "same timing",
  };
}

function peak(title: string, phase: Phase): Metric {
  return {
    title,
    unit: "bytes",
    showsRounded: true,
    pass: "memory",
    phase,
    of: (cell) => cell[phase]?.memory?.peakBytes,
    resolution: () => RESIDENT_RESOLUTION,
    tie: { share: 0.02, amount: () => RESIDENT_RESOLUTION / 4 },
    negligible: 0.05,
    comparableAmong: "same timing",
  };
}

const isCounted = (cell: Cell, phase: Phase): boolean =>
  (cell[phase]?.memory?.footprintBy ?? "resident") !== "resident";

/** A footprint includes the inputs, so unlike a peak it means the same for a call as for a whole process. */
function footprint(title: string, phase: Phase): Metric {
  const of: Metric["of"] = (cell) => cell[phase]?.memory?.footprintBytes;
  return {
    ...peak(title, phase),
    of,
    isApproximate: (cell) => isFootprintExact(cell, phase) === false,
    resolution: (cell) => (isCounted(cell, phase) ? 0 : RESIDENT_RESOLUTION),
    tie: { share: 0.02, amount: (cell) => (isCounted(cell, phase) ? COUNTED_NOISE : RESIDENT_RESOLUTION / 4) },
    comparableAmong: "all",
  };
}

const gated = (metric: Metric, gate: GateRule): Metric & { gate: GateRule } => ({ ...metric, gate });
const PATCH_GATE: GateRule = { kind: "size", title: "patch size", slack: 0 };
const COMPRESSED_GATE: GateRule = { kind: "compressed", title: "compressed size", slack: 0 };
const PEAK_GATE: GateRule = { kind: "memory", title: "memory of calls", slack: 2 * MiB, inEveryRuntime: true };
const ALLOCATION_GATE: GateRule = { kind: "memory", title: "memory of calls", slack: MiB / 8 };
const footprintGate = (phase: Phase): GateRule => ({
  kind: "memory",
  title: "footprint",
  slack: PEAK_GATE.slack,
  counted: { slack: 4096, isCounted: (cell) => isCounted(cell, phase) },
});
const INSTRUCTION_GATE: GateRule = { kind: "instruction", title: "instructions", slack: 0 };

/** Add new entries at the end, because their order is that of the columns and rows in users' CSV files. */
export const METRICS = {
  patch_bytes: gated(
    size("Patch", (cell) => cell.patchBytes, "same compression"),
    PATCH_GATE,
  ),
  compressed_bytes: gated(withCompressor(size("Compressed", (cell) => cell.compressedBytes)), COMPRESSED_GATE),
  signature_bytes: size("Signature", (cell) => cell.signatureBytes),
  encode_ms: warmTime("Encode", "encode"),
  decode_ms: warmTime("Decode", "decode"),
  encode_peak_bytes: gated(peak("Encode peak", "encode"), PEAK_GATE),
  decode_peak_bytes: gated(peak("Decode peak", "decode"), PEAK_GATE),
  encode_alloc_bytes: gated(allocated("Encode allocated", "encode"), ALLOCATION_GATE),
  decode_alloc_bytes: gated(allocated("Decode allocated", "decode"), ALLOCATION_GATE),
  encode_first_ms: firstCallTime("First encode", "encode"),
  decode_first_ms: firstCallTime("First decode", "decode"),
  encode_cpu_ms: cpuTime("Encode processor time", "encode"),
  decode_cpu_ms: cpuTime("Decode processor time", "decode"),
  encode_footprint_bytes: gated(footprint("Encode footprint", "encode"), footprintGate("encode")),
  decode_footprint_bytes: gated(footprint("Decode footprint", "decode"), footprintGate("decode")),
  encode_instructions: gated(instructions("Encode instructions", "encode"), INSTRUCTION_GATE),
  decode_instructions: gated(instructions("Decode instructions", "decode"), INSTRUCTION_GATE),
  sent_bytes: withCompressor(size("Sent", sentBytes)),
  sent_encode_ms: sentTime("Encode and compress", "encode"),
  sent_decode_ms: sentTime("Decompress and decode", "decode"),
};
export type Column = keyof typeof METRICS;
export const COLUMNS = Object.keys(METRICS) as Column[];

/** The columns that have a gate rule. */
export type GatedColumn = { [C in Column]: (typeof METRICS)[C] extends { gate: GateRule } ? C : never }[Column];
export const GATED_COLUMNS = COLUMNS.filter((column): column is GatedColumn => METRICS[column].gate !== undefined);
