/**
 * Fossil's Adler-style hash: the sum of the window's bytes, and above it their sum weighted from the window's length
 * down to 1, both in 16 bits. Fossil reads bytes as signed, and that decides which blocks share a bucket.
 */

/** The hash of 16 bytes, all at once. */
function hashSixteen(at: usize): u32 {
  const first = i16x8.extend_low_i8x16_s(v128.load(at));
  const second = i16x8.extend_high_i8x16_s(v128.load(at));
  const plain = i32x4.extadd_pairwise_i16x8_s(i16x8.add(first, second));
  const weighted = i32x4.add(
    i32x4.dot_i16x8_s(first, i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
    i32x4.dot_i16x8_s(second, i16x8(8, 7, 6, 5, 4, 3, 2, 1)),
  );
  // Each of the four lanes gets its part of both sums, and the lanes are then added up.
  const parts = v128.or(i32x4.shl(weighted, 16), v128.and(plain, i32x4.splat(0xffff)));
  const halves = i16x8.add(parts, i32x4.shuffle(parts, parts, 2, 3, 0, 1));
  return i32x4.extract_lane(i16x8.add(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2)), 0);
}

export function joinSums(a: u32, b: u32): u32 {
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
