/**
 * Bytes, each predicted from four hashed contexts and a guess, a half at a time. The four bits of a half are a path through a
 * tree of 15 nodes. A context has one row of 16-bit weights for the whole tree, so vectors predict and update all nodes at once.
 * A row's first entry counts its uses.
 */
import { codeHalfByte } from "./coder.as";
import { get } from "./files.as";
import { fillRates, hash, ONE, priceOf, squashAll } from "./logistic.as";

const ROW_BYTES: i32 = 32;
const GUESS_KINDS: i32 = 8;
const GUESS_RATE: i32 = 64;
const RATES = memory.data(1024, 16);
fillRates(RATES, 28, 2400, 11);

/** For each half, a row with 1 or -1 at the nodes of its path, for a bit of 1 or 0. The row for `NO_GUESS` is empty. */
const NO_GUESS: i32 = 16;
const PATHS = memory.data(17 * ROW_BYTES, 32);
for (let leaf = 16; leaf < 32; leaf++)
  for (let node = leaf; node > 1; node >>= 1)
    store<i16>(PATHS + (leaf - 16) * ROW_BYTES + (node & -2), 2 * (node & 1) - 1);

/** How far to trust a guess along its path: two rows for each kind of guess. */
const TRUST = memory.data(2 * ROW_BYTES * GUESS_KINDS, 32);
const PROBABILITIES = memory.data(ROW_BYTES, 32);

let rows: usize = 0;
let roomBits: i32 = 0;
let rowBits: i32 = 0;
let contextA: i32 = 0;
let contextB: i32 = 0;
let contextC: i32 = 0;
let contextD: i32 = 0;

/** Forgets everything, and goes on with 2^`bits` rows. */
export function startBytes(bits: i32): void {
  if (bits > roomBits) {
    roomBits = bits;
    rows = (heap.alloc((ROW_BYTES << bits) + 64) + 63) & ~63;
  } else memory.fill(rows, 0, ROW_BYTES << bits);
  rowBits = bits;
  memory.fill(TRUST, 0, 2 * ROW_BYTES * GUESS_KINDS);
}

export function forgetBytes(): void {
  startBytes(rowBits);
}

export function setContexts(a: i32, b: i32, c: i32, d: i32): void {
  contextA = a;
  contextB = b;
  contextC = c;
  contextD = d;
}

function rowOf(context: i32, salt: i32): usize {
  return rows + usize(hash(context, salt) >> (32 - rowBits)) * ROW_BYTES;
}

/** Predicts the eight nodes at an offset in the rows. */
function predict(a: usize, b: usize, c: usize, d: usize, trust: usize, guessed: usize, offset: usize): void {
  let sums = i16x8.mul(v128.load(trust + offset), v128.load(guessed + offset));
  sums = i16x8.add_sat_s(i16x8.add_sat_s(sums, v128.load(a + offset)), v128.load(b + offset));
  sums = i16x8.add_sat_s(i16x8.add_sat_s(sums, v128.load(c + offset)), v128.load(d + offset));
  v128.store(PROBABILITIES + offset, inline.always(squashAll(sums)));
}

/** Each bit times `ONE`, less its probability. It is 0 off the path. */
function errorsAt(path: usize, offset: usize): v128 {
  const signs = v128.load(path + offset);
  const bits = v128.and(i16x8.gt_s(signs, i16x8.splat(0)), i16x8.splat(i16(ONE)));
  return v128.andnot(i16x8.sub(bits, v128.load(PROBABILITIES + offset)), i16x8.eq(signs, i16x8.splat(0)));
}

/** A weight moves by its error times the rate, in 4096ths and rounded. */
function nudge(row: usize, lowErrors: v128, highErrors: v128, rate: i32): void {
  const rates = i16x8.splat(i16(8 * rate));
  v128.store(row, i16x8.add_sat_s(v128.load(row), i16x8.q15mulr_sat_s(lowErrors, rates)));
  v128.store(row, i16x8.add_sat_s(v128.load(row, 16), i16x8.q15mulr_sat_s(highErrors, rates)), 16);
}

function learn(row: usize, lowErrors: v128, highErrors: v128): void {
  const uses: i32 = load<u16>(row);
  inline.always(nudge(row, lowErrors, highErrors, get(RATES, uses)));
  store<u16>(row, uses + i32(uses < 255));
}

enum Purpose {
  Code = 0,
  Train = 1,
  Price = 2,
}

function pathPrice(half: i32): i32 {
  let price = 0;
  for (let node = 16 + half; node > 1; node >>= 1)
    price += inline.always(priceOf(load<u16>(PROBABILITIES + (node & -2)), node & 1));
  return price;
}

/** `known` is 0 for the high half, and 16 plus that half for the low one. Returns the half, or for `Price` its price. */
function takeHalf(purpose: Purpose, known: i32, guess: i32, trust: usize, given: i32): i32 {
  const a = inline.always(rowOf(contextA, 4 * known));
  const b = inline.always(rowOf(contextB, 4 * known + 1));
  const c = inline.always(rowOf(contextC, 4 * known + 2));
  const d = inline.always(rowOf(contextD, 4 * known + 3));
  const guessed = PATHS + guess * ROW_BYTES;
  inline.always(predict(a, b, c, d, trust, guessed, 0));
  inline.always(predict(a, b, c, d, trust, guessed, 16));
  if (purpose === Purpose.Price) return inline.always(pathPrice(given));
  const half = purpose === Purpose.Code ? inline.always(codeHalfByte(PROBABILITIES, given)) : given;
  const low = inline.always(errorsAt(PATHS + half * ROW_BYTES, 0));
  const high = inline.always(errorsAt(PATHS + half * ROW_BYTES, 16));
  inline.always(learn(a, low, high));
  inline.always(learn(b, low, high));
  inline.always(learn(c, low, high));
  inline.always(learn(d, low, high));
  inline.always(nudge(trust, i16x8.mul(low, v128.load(guessed)), i16x8.mul(high, v128.load(guessed, 16)), GUESS_RATE));
  return half;
}

function lowGuess(guess: i32, high: i32): i32 {
  return select<i32>(guess & 15, NO_GUESS, high === guess >> 4);
}

export function codeByte(guess: i32, guessKind: i32, byte: i32): i32 {
  const trust = TRUST + 2 * ROW_BYTES * guessKind;
  const high = takeHalf(Purpose.Code, 0, guess >> 4, trust, byte >> 4);
  return 16 * high + takeHalf(Purpose.Code, 16 + high, lowGuess(guess, high), trust + ROW_BYTES, byte & 15);
}

/** Learns from a byte that both sides know. */
export function trainByte(byte: i32): void {
  takeHalf(Purpose.Train, 0, NO_GUESS, TRUST, byte >> 4);
  takeHalf(Purpose.Train, 16 + (byte >> 4), NO_GUESS, TRUST, byte & 15);
}

export function bytePrice(guess: i32, guessKind: i32, byte: i32): i32 {
  const trust = TRUST + 2 * ROW_BYTES * guessKind;
  const high = byte >> 4;
  const price = takeHalf(Purpose.Price, 0, guess >> 4, trust, high);
  return price + takeHalf(Purpose.Price, 16 + high, lowGuess(guess, high), trust + ROW_BYTES, byte & 15);
}
