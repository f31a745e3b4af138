/**
 * What both sides know: old, and after it as much of new as has been coded. The encoder too writes new here a byte at
 * a time, so a model that looks ahead of a guess sees just what the decoder will see. Places are addresses.
 */

/** Models read this far before and after a place. */
export const MARGIN: usize = 1024;

export let oldStart: usize = 0;
export let newStart: usize = 0;
export let newEnd: usize = 0;

/** Returns where old goes. */
export function makeText(oldBytes: i32, newBytes: i32): usize {
  oldStart = heap.alloc(usize(oldBytes + newBytes) + 2 * MARGIN) + MARGIN;
  newStart = oldStart + oldBytes;
  newEnd = newStart + newBytes;
  return oldStart;
}

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

/** The last 1 to 8 bytes before a place. */
export function before(at: usize, bytes: i32): u64 {
  return load<u64>(at - 8) >> (64 - 8 * bytes);
}

/** The next 1 to 8 bytes from a place on. */
export function ahead(at: usize, bytes: i32): u64 {
  return load<u64>(at) << (64 - 8 * bytes);
}

export function hash(first: u64, second: u64): u32 {
  const mixed = (first ^ (first >> 29)) * 0x9e3779b97f4a7c15 + second;
  return u32(((mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93) >> 32);
}

/** A bit for each of the 32 bytes before two places, set where they agree. The nearest is the highest. */
export function agreement(a: usize, b: usize): u32 {
  const far = i8x16.bitmask(i8x16.eq(v128.load(a - 32), v128.load(b - 32)));
  return far | (i8x16.bitmask(i8x16.eq(v128.load(a - 16), v128.load(b - 16))) << 16);
}

export function isWordByte(byte: i32): bool {
  return u32((byte | 32) - 97) < 26 || u32(byte - 48) < 10 || byte === 95 || byte === 36;
}

/** A hash of the word that starts at a place, or of the one byte if none does. */
export function wordAhead(from: usize): u64 {
  let word: u64 = byteAt(from);
  for (let i: usize = 0; i < 16 && isWordByte(byteAt(from + i)); i++) word = word * 0x2f0b4c47 + byteAt(from + i);
  return word;
}
