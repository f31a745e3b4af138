/** What the machine alone does to linear work, once a table outgrows its caches. */

import { significant } from "../record/units.js";
import { median } from "../statistics/means.js";
import { show } from "./print.js";

const TABLE_BYTES = [4e5, 4e6, 4e7];

/** The time of a random read that waits for the one before, in ns. */
function readNs(tableBytes: number): number {
  const table = new Int32Array(tableBytes / 4).fill(1);
  const reads = 2e6;
  const once = (seed: number): number => {
    const start = performance.now();
    let state = seed;
    for (let i = 0; i < reads; i++) state = (Math.imul(state, 1664525) + table[(state >>> 1) % table.length]) | 0;
    table[0] = state | 1;
    return ((performance.now() - start) * 1e6) / reads;
  };
  return median([1, 2, 3, 4, 5].map(once));
}

export function showRandomReads(): void {
  show(
    "One random read",
    ["In a table of", ...TABLE_BYTES.map((bytes) => `${bytes / 1e6} MB`)],
    [["ns", ...TABLE_BYTES.map((bytes) => significant(readNs(bytes), 2))]],
  );
}
