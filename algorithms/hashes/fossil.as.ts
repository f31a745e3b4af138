/**
 * Fossil's Adler-style hash: the sum of the window's bytes, and above it their sum weighted from the window's length
 * down to 1, both in 16 bits. Fossil reads bytes as signed, and that decides which blocks share a bucket.
 */

const ODD_WEIGHTS = i16x8(15, 13, 11, 9, 7, 5, 3, 1);

/** Four lanes, each with a part of both sums of 16 bytes. */
function partsOfSixteen(at: usize): v128 {
  const bytes = v128.load(at);
  const even = i16x8.shr_s(i16x8.shl(bytes, 8), 8);
  const plain = i16x8.add(even, i16x8.shr_s(bytes, 8));
  const weighted = i16x8.add(even, i16x8.mul(plain, ODD_WEIGHTS));
  return i16x8.add(
    i16x8.shuffle(plain, weighted, 0, 8, 1, 9, 2, 10, 3, 11),
    i16x8.shuffle(plain, weighted, 4, 12, 5, 13, 6, 14, 7, 15),
  );
}

/** Halves the parts of two hashes, and interleaves them. */
function fold(a: v128, b: v128): v128 {
  return i16x8.add(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
}

/** The hashes of four blocks of 16 bytes in a row. */
export function hashFourBlocks(at: usize): v128 {
  const low = fold(partsOfSixteen(at), partsOfSixteen(at + 16));
  const high = fold(partsOfSixteen(at + 32), partsOfSixteen(at + 48));
  return i16x8.add(i64x2.shuffle(low, high, 0, 2), i64x2.shuffle(low, high, 1, 3));
}

function hashSixteen(at: usize): u32 {
  const parts = partsOfSixteen(at);
  const halves = i16x8.add(parts, i32x4.shuffle(parts, parts, 2, 3, 0, 1));
  return i32x4.extract_lane(i16x8.add(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2)), 0);
}

function joinSums(a: u32, b: u32): u32 {
  return (b << 16) | (a & 0xffff);
}

export function hashWindow(at: usize, length: i32): u32 {
  const end = at + length;
  let a: u32 = 0;
  let b: u32 = 0;
  for (; at + 16 <= end; at += 16) {
    const sums = hashSixteen(at);
    b += 16 * a + (sums >> 16);
    a += sums;
  }
  for (; at < end; at++) {
    a += load<i8>(at);
    b += a;
  }
  return joinSums(a, b);
}

/** One of the two sums for the next eight windows, from that sum for the last eight and what each slide adds to it. */
export function slideEight(sums: v128, changes: v128): v128 {
  changes = i16x8.add(changes, i64x2.shl(changes, 16));
  changes = i16x8.add(changes, i64x2.shl(changes, 32));
  const halves = i16x8.shuffle(changes, changes, 3, 3, 3, 3, 3, 3, 3, 3);
  changes = i16x8.add(changes, i64x2.shuffle(i64x2.splat(0), halves, 0, 2));
  return i16x8.add(changes, i16x8.shuffle(sums, sums, 7, 7, 7, 7, 7, 7, 7, 7));
}
