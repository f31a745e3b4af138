/**
 * HDiffPatch's patch sizes on `wide` and on four firmware pairs. Debian does not have the program, so they are stored. They are
 * from version 4.12.0, with the best flags that were found, and each patch was checked by applying it.
 */
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import type { Results } from "../harness/index.js";

export const HDIFFZ_COMMAND = "hdiffz -f -d -p-1 -m-2 -block-0 -SD -c-lzma-9-16m";

const ROWS = parse<Record<string, string>>(readFileSync(new URL("../../bench/hdiffz-sizes.csv", import.meta.url)), {
  columns: true,
});

/** Finds the pair by its files' hashes, and throws if it is not stored. */
export function hdiffzBytes({ name, old, new: next }: Results["pairs"][number]): number {
  const row = ROWS.find(({ old_sha256, new_sha256 }) => old_sha256 === old.sha256 && new_sha256 === next.sha256);
  if (!row) throw new Error(`bench/hdiffz-sizes.csv has no row for the files of ${name}`);
  return Number(row.patch_bytes);
}
