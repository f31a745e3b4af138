/** results.json: the record of a run. Every other output is derived from it alone. */
import type { z } from "zod";
import type {
  cellSchema,
  machineSchema,
  phaseSchema,
  planSchema,
  resultsSchema,
  roundSchema,
} from "./results-schema.js";

export const PHASES = ["encode", "decode"] as const;

export type Status = Cell["status"];
export type Phase = (typeof PHASES)[number];
export type Round = z.infer<typeof roundSchema>;
export type PhaseRecord = z.infer<typeof phaseSchema>;
export type Memory = NonNullable<z.infer<typeof phaseSchema>["memory"]>;
export type Cell = z.infer<typeof cellSchema>;
export type Machine = z.infer<typeof machineSchema>;
export type Plan = z.infer<typeof planSchema>;
export type PairRecord = Plan["pairs"][number];
export type Results = z.infer<typeof resultsSchema>;

export function cellKey({ pair, config }: { pair: string; config: string }): string {
  return JSON.stringify([pair, config]);
}

/** Replaces each contender's planned commands with those that ran, which for a folder cannot be known in advance. */
export function withCommandsRun(results: Results): Results {
  const contenders = results.contenders.map((contender) => {
    const ran = results.cells.flatMap(({ algorithm, commands = [] }) => (algorithm === contender.name ? commands : []));
    return ran.length > 0 ? { ...contender, commands: [...new Set(ran)] } : contender;
  });
  return { ...results, contenders };
}

/** Whether the run had a compressor. Results store only its description, so this text can never change. */
export function hasCompressor({ compressor }: Plan["settings"]): boolean {
  return compressor !== "no compressor";
}

/** Whether the contender gave wrong output or crashed, as opposed to being absent or running out of time or memory. */
export function isFinding({ status }: Cell): boolean {
  return status === "mismatch" || status === "error";
}

/** JSON with one line for each element of a top-level list, so that it reads well in a diff. */
export function toJsonLines(record: object): string {
  const fields = Object.entries(record)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]: [string, unknown]) => {
      const lines = Array.isArray(value) && value.length > 0 && value.map((item) => `    ${JSON.stringify(item)}`);
      return `  ${JSON.stringify(key)}: ${lines ? `[\n${lines.join(",\n")}\n  ]` : JSON.stringify(value)}`;
    });
  return `{\n${fields.join(",\n")}\n}\n`;
}
