/**
 * A filter that changes no result. Past `NEAR_START` the shortest copy has seven bytes, so a candidate must match either
 * the four bytes from its position on, or the four before it. Each bucket has a one-word Bloom filter of both for all
 * its blocks, on which most windows fail without a look at old.
 */

/** A copy from a block before this may have an address of one digit, so its bucket's filter must pass everything. */
export const NEAR_START = 68;

const GOLDEN = i32x4.splat(0x9e3779b1);
const SEVENS = i8x16.splat(7);
const POWERS = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
const OVERLAPPING = i8x16(0, 1, 2, 3, 1, 2, 3, 4, 2, 3, 4, 5, 3, 4, 5, 6);

/** For each of four words, one bit in each byte. */
function signsOf(words: v128): v128 {
  const product = i32x4.mul(words, GOLDEN);
  const mixed = v128.xor(i32x4.shr_u(product, 5), i32x4.shr_u(product, 18));
  return i8x16.swizzle(POWERS, v128.and(mixed, SEVENS));
}

/** What the block at `at` adds to its bucket's filter. */
export function blockSigns(at: usize): u32 {
  const signs = signsOf(v128.load64_zero(at - 4));
  return i32x4.extract_lane(signs, 0) | i32x4.extract_lane(signs, 1);
}

/** Likewise for four blocks of 16 bytes in a row. */
export function fourBlockSigns(at: usize): v128 {
  const low = signsOf(v128.load_lane<u64>(at + 12, v128.load64_zero(at - 4), 1));
  const high = signsOf(v128.load_lane<u64>(at + 44, v128.load64_zero(at + 28), 1));
  return v128.or(i32x4.shuffle(low, high, 0, 2, 4, 6), i32x4.shuffle(low, high, 1, 3, 5, 7));
}

/** The signs of the words at four positions in a row. */
export function windowSigns(at: usize): v128 {
  return signsOf(i8x16.swizzle(v128.load(at), OVERLAPPING));
}

/** One bit for each of four windows that passes its filter. */
export function passing(filters: v128, before: v128, after: v128): i32 {
  return i32x4.bitmask(v128.or(i32x4.eq(v128.and(filters, before), before), i32x4.eq(v128.and(filters, after), after)));
}
