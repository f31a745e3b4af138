/** The measured quantities, under their column names. Lower is better for all. */

import { geometricMean, median, roundMs } from "./averages.js";
import type { Cell, Phase } from "./results.js";

export interface Metric {
  title: string;
  unit: "bytes" | "ms" | "instructions";
  /** The pass that measures it. */
  pass: "size" | "time" | "memory" | "instructions";
  phase?: Phase;
  of(cell: Cell): number | undefined;
}

const size = (title: string, of: Metric["of"]): Metric => ({ title, unit: "bytes", pass: "size", of });

function time(title: string, phase: Phase): Metric {
  const of: Metric["of"] = (cell) =>
    cell[phase]?.rounds.length ? geometricMean(cell[phase].rounds.map(roundMs)) : undefined;
  return { title, unit: "ms", pass: "time", phase, of };
}

function first(title: string, phase: Phase): Metric {
  // Every call of an outside program is its process's first.
  const of: Metric["of"] = (cell) => {
    if (cell.timing === "process") return time(title, phase).of(cell);
    return cell[phase]?.firstMs?.length ? median(cell[phase].firstMs) : undefined;
  };
  return { title, unit: "ms", pass: "time", phase, of };
}

function cpu(title: string, phase: Phase): Metric {
  const of: Metric["of"] = (cell) => {
    const times = (cell[phase]?.rounds ?? []).flatMap((round) =>
      round.cpuShare ? roundMs(round) * round.cpuShare : [],
    );
    return times.length > 0 ? geometricMean(times) : undefined;
  };
  return { title, unit: "ms", pass: "time", phase, of };
}

function instructions(title: string, phase: Phase): Metric {
  return { title, unit: "instructions", pass: "instructions", phase, of: (cell) => cell[phase]?.instructions };
}

function memory(title: string, phase: Phase, field: "peakBytes" | "allocBytes" | "footprintBytes"): Metric {
  return { title, unit: "bytes", pass: "memory", phase, of: (cell) => cell[phase]?.memory?.[field] };
}

export const METRICS = {
  patch_bytes: size("Patch", (cell) => cell.patchBytes),
  compressed_bytes: size("Compressed", (cell) => cell.compressedBytes),
  signature_bytes: size("Signature", (cell) => cell.signatureBytes),
  encode_ms: time("Encode", "encode"),
  decode_ms: time("Decode", "decode"),
  encode_peak_bytes: memory("Encode peak", "encode", "peakBytes"),
  decode_peak_bytes: memory("Decode peak", "decode", "peakBytes"),
  encode_alloc_bytes: memory("Encode allocated", "encode", "allocBytes"),
  decode_alloc_bytes: memory("Decode allocated", "decode", "allocBytes"),
  encode_first_ms: first("First encode", "encode"),
  decode_first_ms: first("First decode", "decode"),
  encode_cpu_ms: cpu("Encode processor time", "encode"),
  decode_cpu_ms: cpu("Decode processor time", "decode"),
  encode_footprint_bytes: memory("Encode footprint", "encode", "footprintBytes"),
  decode_footprint_bytes: memory("Decode footprint", "decode", "footprintBytes"),
  encode_instructions: instructions("Encode instructions", "encode"),
  decode_instructions: instructions("Decode instructions", "decode"),
};
export type Column = keyof typeof METRICS;
export const COLUMNS = Object.keys(METRICS) as Column[];

/** Resident memory moves in pages and allocator chunks. Peaks below this are all alike, and are never ranked. */
export const PEAK_FLOOR = 2 ** 20;

const isFootprint = (column: Column): boolean => column.endsWith("footprint_bytes");

/** Whether a column is read from resident memory, and so has that floor. */
export function isResident(column: Column): boolean {
  return column.endsWith("peak_bytes") || isFootprint(column);
}

/** Only sizes and footprints mean the same for a call as for a whole process. */
export function setsProcessesApart(column: Column): boolean {
  return METRICS[column].pass !== "size" && !isFootprint(column);
}

/** A metric as it is ranked and put in ratios: never zero, and never below what the instrument resolves. */
export function rankable(column: Column, cell: Cell): number | undefined {
  const value = METRICS[column].of(cell);
  if (value === undefined || METRICS[column].unit === "ms") return value;
  return Math.max(value, isResident(column) ? PEAK_FLOOR : 1);
}
