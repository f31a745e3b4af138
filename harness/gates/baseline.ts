/** The baseline file: one sorted line for each pair and each cell, and nothing that changes from run to run. */
import { existsSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../corpus/errors.js";
import { readJsonFile } from "../../corpus/json-file.js";
import { formatVersion1 } from "../../corpus/manifest.js";
import { toJsonLines } from "../../reports/results.js";
import { writeFileWhole } from "../store/write.js";

export const GATED = [
  "patch_bytes",
  "encode_peak_bytes",
  "encode_alloc_bytes",
  "decode_peak_bytes",
  "decode_alloc_bytes",
] as const;
export type Gated = (typeof GATED)[number];

const bytes = z.int().nonnegative();
const baselineSchema = z.strictObject({
  formatVersion: formatVersion1,
  pairs: z.array(z.strictObject({ pair: z.string(), old: z.string(), new: z.string() })),
  cells: z.array(
    z.strictObject({
      pair: z.string(),
      /** The label, not the full config: a changed default must show as a change in this cell, not as another cell. */
      config: z.string(),
      patch_bytes: bytes,
      encode_peak_bytes: bytes.optional(),
      encode_alloc_bytes: bytes.optional(),
      decode_peak_bytes: bytes.optional(),
      decode_alloc_bytes: bytes.optional(),
    }),
  ),
});
export type Baseline = z.infer<typeof baselineSchema>;
export type BaselineCell = Baseline["cells"][number];

export function readBaseline(path: string): Baseline {
  if (!existsSync(path)) throw new InputError(`there is no baseline ${path}; write one with --update`);
  return readJsonFile(path, baselineSchema);
}

export function writeBaseline(path: string, { pairs, cells }: Omit<Baseline, "formatVersion">): void {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const sorted: Baseline = {
    formatVersion: 1,
    pairs: pairs.toSorted((a, b) => compare(a.pair, b.pair)),
    cells: cells.toSorted((a, b) => compare(a.pair, b.pair) || compare(a.config, b.config)),
  };
  writeFileWhole(path, toJsonLines(sorted));
}
