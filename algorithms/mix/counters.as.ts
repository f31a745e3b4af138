/**
 * A counter learns how often a 1 follows in one situation. It is a word: 22 bits of probability, and 10 that count its
 * updates. It moves by 1 / count, which is an average at first, and once the count stops at a limit it follows change.
 */
import { ONE } from "./logistic.as";

const COUNT_BITS = 10;
export const MAX_COUNT: i32 = (1 << COUNT_BITS) - 1;
const RATES = heap.alloc(4 << COUNT_BITS);
for (let count = 0; count <= MAX_COUNT; count++) store<i32>(RATES + 4 * count, (2 * ONE) / (2 * count + 3));

/** Starts a counter at a guess that weighs as much as `count` updates. */
export function presume(counter: usize, probability: i32, count: i32): void {
  store<u32>(counter, (u32(probability) << 16) | count);
}

export function counterAt(counters: usize, index: i32): usize {
  return counters + (usize(index) << 2);
}

export function makeCounters(length: i32, probability: i32 = ONE / 2, count: i32 = 0): usize {
  const counters = heap.alloc(4 * length);
  for (let i = 0; i < length; i++) presume(counterAt(counters, i), probability, count);
  return counters;
}

export function chance(counter: usize): i32 {
  return load<u16>(counter, 2);
}

export function count(counter: usize, bit: i32, limit: i32): void {
  const word = load<u32>(counter);
  const seen = i32(word & MAX_COUNT);
  const gap = (-bit & 0x3fffff) - i32(word >> COUNT_BITS);
  const step = i32((i64(gap) * load<i32>(RATES + (usize(seen) << 2))) >> 16);
  store<u32>(counter, word + (step << COUNT_BITS) + i32(seen < limit));
}
