/** Single decisions, each predicted from two or four slots. A slot holds a weight, above 8 bits that count its uses. */
import { codeBit } from "./coder.as";
import { get } from "./files.as";
import { fillRates, hash, ONE, priceOf, squash } from "./logistic.as";

const HASHED_BITS: i32 = 14;
/** Room for all the tables that `reserve` is asked for. */
const RESERVED: i32 = 8192;
const TABLE_BYTES: i32 = 4 * ((1 << HASHED_BITS) + RESERVED);
const SLOTS = memory.data(TABLE_BYTES, 16);
const RATES = memory.data(1024, 16);
fillRates(RATES, 24, 2600, 6);

let free: usize = SLOTS + (4 << HASHED_BITS);

export function forgetFlags(): void {
  memory.fill(SLOTS, 0, TABLE_BYTES);
}

/** Returns the first of `count` slots that nothing else uses. */
export function reserve(count: i32): usize {
  free += 4 * count;
  if (free > SLOTS + TABLE_BYTES) unreachable();
  return free - 4 * count;
}

export function slotAt(first: usize, index: i32): usize {
  return first + (usize(index) << 2);
}

/** The slot of a context that has too many values for a table of its own. */
export function hashedSlot(value: i32, salt: i32): usize {
  return slotAt(SLOTS, hash(value, salt) >> (32 - HASHED_BITS));
}

function weightOf(slot: usize): i32 {
  return load<i32>(slot) >> 8;
}

function learn(slot: usize, error: i32): void {
  const uses: i32 = load<i32>(slot) & 255;
  store<i32>(slot, load<i32>(slot) + (((error * get(RATES, uses) + 2048) >> 12) << 8) + i32(uses < 255));
}

export function codeFlag(a: usize, b: usize, bit: i32): i32 {
  const probability = inline.always(squash(weightOf(a) + weightOf(b)));
  const coded = inline.always(codeBit(probability, bit));
  const error = coded * ONE - probability;
  inline.always(learn(a, error));
  inline.always(learn(b, error));
  return coded;
}

export function codeFlag4(a: usize, b: usize, c: usize, d: usize, bit: i32): i32 {
  const probability = inline.always(squash(weightOf(a) + weightOf(b) + weightOf(c) + weightOf(d)));
  const coded = inline.always(codeBit(probability, bit));
  const error = coded * ONE - probability;
  inline.always(learn(a, error));
  inline.always(learn(b, error));
  inline.always(learn(c, error));
  inline.always(learn(d, error));
  return coded;
}

export function flagPrice(a: usize, b: usize, bit: i32): i32 {
  return priceOf(squash(weightOf(a) + weightOf(b)), bit);
}
