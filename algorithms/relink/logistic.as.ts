/**
 * Every bit is predicted by logistic regression: each context has a weight, and their sum is the bit's log-odds, in 2048ths of
 * a bit. A context that has not been seen adds nothing. That has most of the gain of `mix`'s mixers, in a fraction of their time.
 */
import { PROBABILITY_BITS } from "./coder.as";
import { set } from "./files.as";

export const ONE: i32 = 1 << PROBABILITY_BITS;
/** Prices are in this many parts of a bit. */
export const BIT: i32 = 32;
/** Log-odds are rounded to 128ths of a bit. */
const ROUNDING: i32 = 4;
const MAX_ODDS: i32 = 2047;

/** The probability of the unlikelier bit at each whole bit of log-odds. In between, it falls in a straight line. */
const KNOTS = memory.data<i16>([16384, 10923, 6554, 3641, 1928, 993, 504, 254, 128, 64, 32, 16, 8, 4, 2, 1, 1], 16);
/** The same as four vectors of bytes: the low and high bytes of each knot, and of its fall to the next. */
const PARTS = memory.data(64, 16);
for (let i: usize = 0; i < 16; i++) {
  const knot = load<i16>(KNOTS + 2 * i);
  const fall = knot - load<i16>(KNOTS + 2 * i, 2);
  store<u8>(PARTS + i, knot);
  store<u8>(PARTS + i, knot >> 8, 16);
  store<u8>(PARTS + i, fall, 32);
  store<u8>(PARTS + i, fall >> 8, 48);
}

function sizesOf(sums: v128): v128 {
  return v128.xor(sums, i16x8.shr_s(sums, 15));
}

/** Looks up two vectors of bytes, and joins them into 16-bit lanes. `knots` has each lane's index in both of its bytes. */
function lookUp(parts: usize, knots: v128): v128 {
  const lowByte = i16x8.splat(255);
  return v128.bitselect(i8x16.swizzle(v128.load(parts), knots), i8x16.swizzle(v128.load(parts, 16), knots), lowByte);
}

/** From eight sums of weights to the probabilities of a 1, which are never 0 or `ONE`. */
export function squashAll(sums: v128): v128 {
  const sizes = inline.always(sizesOf(sums));
  const knots = i16x8.mul(i16x8.shr_u(sizes, 11), i16x8.splat(257));
  const fractions = v128.and(i16x8.shl(sizes, ROUNDING), i16x8.splat(0x7f00));
  const unlikely = i16x8.sub(
    inline.always(lookUp(PARTS, knots)),
    i16x8.q15mulr_sat_s(inline.always(lookUp(PARTS + 32, knots)), fractions),
  );
  return v128.bitselect(unlikely, i16x8.sub(i16x8.splat(i16(ONE)), unlikely), i16x8.shr_s(sums, 15));
}

const SQUASHED = memory.data(4 * (MAX_ODDS + 1), 16);
for (let i = 0; i < 2 * (MAX_ODDS + 1); i += 8) {
  const odds = i16x8.add(i16x8.splat(i16(i - MAX_ODDS - 1)), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  v128.store(SQUASHED + 2 * i, squashAll(i16x8.shl(odds, ROUNDING)));
}

/** The same for one sum. */
export function squash(sum: i32): i32 {
  let index = (sum >> ROUNDING) + MAX_ODDS + 1;
  if (u32(index) > u32(2 * MAX_ODDS + 1)) index = index < 0 ? 0 : 2 * MAX_ODDS + 1;
  return load<u16>(SQUASHED + (usize(index) << 1));
}

const PRICES = memory.data(2 * (ONE >> 3), 16);

export function fillPrices(): void {
  for (let i = 0; i < ONE >> 3; i++)
    store<u16>(PRICES + 2 * i, u16(0.5 + f64(BIT) * Math.log2(f64(ONE) / f64(8 * i + 4))));
}

/** `probability` is that of a 1. */
export function priceOf(probability: i32, bit: i32): i32 {
  return load<u16>(PRICES + (usize(select<i32>(probability, ONE - probability, bit) >> 3) << 1));
}

/** A weight learns quickly at first, and then settles. The table has a rate for each count of uses up to 255. */
export function fillRates(table: usize, least: i32, extra: i32, delay: i32): void {
  for (let uses = 0; uses < 256; uses++) set(table, uses, least + extra / (uses + delay));
}

/** Only its high bits are good. `salt` tells one kind of context from another. */
export function hash(value: i32, salt: i32): u32 {
  return (u32(value) + u32(salt) * 0x3d4d51cb) * 0x9e3779b1;
}
