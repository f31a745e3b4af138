/**
 * Tells which field, if any, an instruction has. Nothing is disassembled, so data is now and then taken for code.
 */
import {
  ARM64_ADR,
  ARM64_ADRP,
  ARM64_BRANCH,
  ARM64_CALL,
  ARM64_OFFSETS,
  ARM64_TEST,
  Field,
  THUMB_BRANCH,
  THUMB_CALL,
  THUMB_JUMP,
  THUMB_LOAD,
  X86_CALL,
  X86_DATA,
  X86_SHORT,
  XTENSA_CALL,
  XTENSA_JUMP,
  XTENSA_LOAD,
} from "./fields.as";

/** An x86 field follows its opcode, so this takes the two bytes before it. */
export function x86Field(earlier: i32, last: i32, is64: bool): Field | null {
  if (last >> 1 === 0x74 || (earlier === 0x0f && last >> 4 === 8)) return X86_CALL;
  if (last >> 4 === 7 || last === 0xeb) return X86_SHORT;
  return is64 && (last & 0xc7) === 5 ? X86_DATA : null;
}

function matches(bytes: v128, mask: i8, value: i8): v128 {
  return i8x16.eq(v128.and(bytes, i8x16.splat(mask)), i8x16.splat(value));
}

/** A bit for each of the 16 places from `at` on where `x86Field` may find a field of 32 bits. */
export function x86Candidates(at: usize): i32 {
  const last = v128.load(at - 1);
  const jumps = v128.and(matches(v128.load(at - 2), -1, 0x0f), matches(last, i8(0xf0), i8(0x80)));
  return i8x16.bitmask(v128.or(jumps, v128.or(matches(last, i8(0xfe), i8(0xe8)), matches(last, i8(0xc7), 5))));
}

/** For the instructions that need no other to find their target. */
export function arm64Field(word: i32): Field | null {
  if ((word & 0x18000000) !== 0x10000000) return null;
  const top = word >>> 24;
  if ((top & 0x7c) === 0x14) return ARM64_CALL;
  if ((top & 0x1f) === 0x10) return top & 0x80 ? ARM64_ADRP : ARM64_ADR;
  if (top === 0x54 || (top & 0x7e) === 0x34) return ARM64_BRANCH;
  return (top & 0x7e) === 0x36 ? ARM64_TEST : null;
}

/** For an instruction that could complete an `adrp`. */
export function arm64OffsetField(word: i32): Field | null {
  if (word >>> 22 === 0x244) return ARM64_OFFSETS[0];
  if ((word & 0x3b000000) !== 0x39000000) return null;
  return ARM64_OFFSETS[(word & 0x04800000) === 0x04800000 ? 4 : word >>> 30];
}

export function isThumbCall(word: i32): bool {
  return u32(word & 0xf800f800) === 0xf800f000;
}

export function thumbField(word: i32): Field | null {
  if (isThumbCall(word)) return THUMB_CALL;
  const top = (word >> 11) & 31;
  if (top === 0x1c) return THUMB_JUMP;
  if (top === 0x09) return THUMB_LOAD;
  return top >> 1 === 0xd && (word & 0xe00) !== 0xe00 ? THUMB_BRANCH : null;
}

export function xtensaField(word: i32): Field | null {
  if ((word & 15) === 1) return XTENSA_LOAD;
  if ((word & 15) === 5) return XTENSA_CALL;
  return (word & 63) === 6 ? XTENSA_JUMP : null;
}

export function xtensaLength(word: i32): i32 {
  return word & 8 ? 2 : 3;
}
