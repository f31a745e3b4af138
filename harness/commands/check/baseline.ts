/** The baseline file: one sorted line for each pair and each cell, and nothing that changes from run to run. */
import { existsSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../../files/errors.js";
import { readJsonFile } from "../../../files/json-file.js";
import { writeFileWhole } from "../../../files/write.js";
import { cellKey, toJsonLines } from "../../../record/results.js";
import type { Gated } from "./figures.js";
import { GATED, KINDS } from "./figures.js";

/**
 * Version 2 added `measured_with`, compressed sizes, the figures at import and the counts of instructions. Version 3 added
 * footprints and `counted`. All are optional, so earlier versions open as they are.
 */
export const BASELINE_VERSION = 3;

const figure = z.int().nonnegative();
const optionalFigures = Object.fromEntries(GATED.map((name) => [name, figure.optional()])) as Record<
  Gated,
  z.ZodOptional<typeof figure>
>;
const formatVersion = z.literal(
  [1, 2, BASELINE_VERSION],
  "expected the number 1, 2 or 3; if it was written by a later deltabench, upgrade to read it",
);
const baselineSchema = z.strictObject({
  formatVersion,
  pairs: z.array(z.strictObject({ pair: z.string(), old: z.string(), new: z.string() })),
  cells: z.array(
    z.strictObject({
      pair: z.string(),
      /** The label, not the full config: a changed default must show as a change in this cell, not as another cell. */
      config: z.string(),
      ...optionalFigures,
      patch_bytes: figure,
      /** The footprints that are counts or bounds, and so are gated more tightly than resident memory. */
      counted: z.array(z.enum(GATED)).optional(),
      /** Stored for each cell, because a partial update keeps figures that were measured with something else. */
      measured_with: z.partialRecord(z.enum(KINDS), z.string()).optional(),
    }),
  ),
});
export type Baseline = z.infer<typeof baselineSchema>;
export type BaselineCell = Baseline["cells"][number];

export function readBaseline(path: string): Baseline {
  if (!existsSync(path)) throw new InputError(`there is no baseline ${path}; write one with --update`);
  // Check the version first. Otherwise a later version's file would be rejected for its unknown keys, with a misleading
  // message.
  readJsonFile(path, z.object({ formatVersion: formatVersion.optional() }));
  const baseline = readJsonFile(path, baselineSchema);
  const seen = new Set<string>();
  for (const cell of baseline.cells) {
    if (seen.has(cellKey(cell)))
      throw new InputError(`${path} has ${cell.config} on ${cell.pair} twice; remove one line`);
    seen.add(cellKey(cell));
  }
  return baseline;
}

export function writeBaseline(path: string, { pairs, cells }: Omit<Baseline, "formatVersion">): void {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const sorted: Baseline = {
    formatVersion: BASELINE_VERSION,
    pairs: pairs.toSorted((a, b) => compare(a.pair, b.pair)),
    cells: cells.toSorted((a, b) => compare(a.pair, b.pair) || compare(a.config, b.config)),
  };
  writeFileWhole(path, toJsonLines(sorted));
}
