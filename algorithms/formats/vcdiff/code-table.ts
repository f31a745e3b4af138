/**
 * A code table gives each of 256 opcodes one or two instructions. It is held as the RFC flattens it: six rows of 256,
 * for the first and second type, the first and second size (0: it follows), and the first and second address mode.
 */
import { FIRST_SAME_MODE } from "./address-cache.js";

export const NOOP = 0;
export const ADD = 1;
export const RUN = 2;
export const COPY = 3;

export const TABLE_BYTES = 1536;
/** Added to an opcode to find its size, its mode, and its second instruction. */
export const SIZE_ROW = 512;
export const MODE_ROW = 1024;
export const SECOND = 256;

// The opcodes of the default table (RFC 3284, section 5.6), by formula. The table itself is derived from them.

export const RUN_OPCODE = 0;
export const MAX_ADD_IN_OPCODE = 17;

export function sizeFitsCopyOpcode(size: number): boolean {
  return size >= 4 && size <= 18;
}

export function addOpcode(size: number): number {
  return size <= MAX_ADD_IN_OPCODE ? 1 + size : 1;
}

export function copyOpcode(size: number, mode: number): number {
  return 19 + 16 * mode + (sizeFitsCopyOpcode(size) ? size - 3 : 0);
}

/** The one opcode for an ADD and then a COPY, or 0 if there is none. */
export function addCopyOpcode(add: number, copy: number, mode: number): number {
  if (add < 1 || add > 4 || copy < 4) return 0;
  if (mode < FIRST_SAME_MODE) return copy <= 6 ? 163 + 12 * mode + 3 * (add - 1) + (copy - 4) : 0;
  return copy === 4 ? 235 + 4 * (mode - FIRST_SAME_MODE) + (add - 1) : 0;
}

/** The one opcode for a COPY of 4 and then an ADD of 1. */
export function copyAddOpcode(mode: number): number {
  return 247 + mode;
}

function defaultTable(): Uint8Array {
  const table = new Uint8Array(TABLE_BYTES);
  const set = (slot: number, type: number, size: number, mode = 0): void => {
    table[slot] = type;
    table[slot + SIZE_ROW] = size;
    table[slot + MODE_ROW] = mode;
  };
  set(RUN_OPCODE, RUN, 0);
  for (let size = 0; size <= MAX_ADD_IN_OPCODE; size++) set(addOpcode(size), ADD, size);
  for (let mode = 0; mode < 9; mode++) {
    for (let size = 0; size <= 18; size = size === 0 ? 4 : size + 1) {
      set(copyOpcode(size, mode), COPY, size, mode);
      for (let add = 1; addCopyOpcode(add, size, mode) > 0; add++) {
        set(addCopyOpcode(add, size, mode), ADD, add);
        set(addCopyOpcode(add, size, mode) + SECOND, COPY, size, mode);
      }
    }
    set(copyAddOpcode(mode), COPY, 4, mode);
    set(copyAddOpcode(mode) + SECOND, ADD, 1);
  }
  return table;
}

export const DEFAULT_TABLE = defaultTable();
