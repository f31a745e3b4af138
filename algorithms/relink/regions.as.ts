/** The kernel's copy of the regions, in their order in new. `regions.ts` says what they are, and codes them. */
import { get, newLength, set } from "./files.as";

const WORDS: i32 = 3;

let table: usize = 0;
export let regionCount: i32 = 0;

export function makeRegions(capacity: i32): void {
  table = heap.alloc(4 * WORDS * capacity);
  regionCount = 0;
}

export function addRegion(start: i32, from: i32, length: i32, exact: i32): void {
  set(table, WORDS * regionCount, start);
  set(table, WORDS * regionCount + 1, from);
  set(table, WORDS * regionCount++ + 2, 2 * length + exact);
}

export function startOf(region: i32): i32 {
  return get(table, WORDS * region);
}

export function fromOf(region: i32): i32 {
  return get(table, WORDS * region + 1);
}

export function lengthOf(region: i32): i32 {
  return get(table, WORDS * region + 2) >> 1;
}

export function isExact(region: i32): bool {
  return (get(table, WORDS * region + 2) & 1) !== 0;
}

/** Gap `i` lies before region `i`, and one more lies after the last region. Any of them may be empty. */
export function gapStart(gap: i32): i32 {
  return gap === 0 ? 0 : startOf(gap - 1) + lengthOf(gap - 1);
}

export function gapEnd(gap: i32): i32 {
  return gap === regionCount ? newLength : startOf(gap);
}
