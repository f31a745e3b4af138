/** One line of a history file. It holds the metrics of one run, without the samples. */
import { z } from "zod";
import { COLUMNS, METRICS } from "./metrics.js";
import type { Results } from "./results.js";
import { STATUSES } from "./results-schema.js";

export const historyEntrySchema = z.object({
  formatVersion: z.literal(1, "expected 1; if it was written by a later deltabench, upgrade to read it"),
  commit: z.string(),
  created: z.string(),
  cells: z.array(
    z.object({
      pair: z.string(),
      algorithm: z.string(),
      label: z.string(),
      status: z.enum(STATUSES),
      /**
       * A hash of the inputs. Values from two runs are comparable only if it is equal, and times only if `machine` is
       * too.
       */
      inputs: z.string(),
      machine: z.string(),
      timing: z.enum(["call", "process"]),
      values: z.record(z.string(), z.number()),
    }),
  ),
});
export type HistoryEntry = z.infer<typeof historyEntrySchema>;

export function historyEntry(commit: string, { created, pairs, cells }: Results): HistoryEntry {
  const inputs = new Map(pairs.map((pair) => [pair.name, pair.old.sha256.slice(0, 8) + pair.new.sha256.slice(0, 8)]));
  const entries = cells.map((cell) => {
    const values: Record<string, number> = {};
    for (const column of COLUMNS) {
      const value = METRICS[column].of(cell);
      if (value !== undefined) values[column] = METRICS[column].unit === "ms" ? Number(value.toPrecision(4)) : value;
    }
    const { pair, algorithm, label, status, machine, timing } = cell;
    return { pair, algorithm, label, status, inputs: inputs.get(pair) ?? "", machine, timing, values };
  });
  return { formatVersion: 1, commit, created, cells: entries };
}
