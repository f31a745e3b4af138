/** The latest place that came after the same 4, 10 or 22 bytes. Both sides keep it, so what it finds costs no bits. */
import { before, hash } from "./text.as";

let tables: usize = 0;
let tableBits: i32 = 0;

export function makePlaces(bits: i32): void {
  tableBits = bits;
  tables = heap.alloc(12 << bits);
}

function slot(table: i32, key: u32): usize {
  return tables + ((usize(table << tableBits) + (key >> (32 - tableBits))) << 2);
}

export function shortSlot(at: usize): usize {
  return slot(0, hash(before(at, 4), 0));
}

export function middleSlot(at: usize): usize {
  return slot(1, hash(before(at, 8), before(at - 8, 2)));
}

export function longSlot(at: usize): usize {
  return slot(2, hash(before(at, 8) + before(at - 16, 6) * 0x2545f4914f6cdd1d, before(at - 8, 8)));
}

export function remember(at: usize): void {
  store<usize>(shortSlot(at), at);
  store<usize>(middleSlot(at), at);
  store<usize>(longSlot(at), at);
}
