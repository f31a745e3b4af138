/**
 * What each context has seen, in one hash table. A bucket serves half a byte: one byte checks its key, and 15 hold a
 * history for each prefix of those four bits. A history is a count of zeros and of ones, four bits each. A bit cuts
 * down the count of the other, so that the history also tells which came lately.
 */

const BUCKET_BYTES = 16;
export const HISTORIES = 256;
const NEXT = memory.data(2 * HISTORIES);

let table: usize = 0;
let tableBits: i32 = 0;

function discounted(count: i32): i32 {
  return count <= 2 ? count : min(count - 1, (count + 3) >> 1);
}

export function makeHistories(bits: i32): void {
  tableBits = bits;
  table = (heap.alloc((BUCKET_BYTES << bits) + 64) + 63) & ~63;
  for (let history = 0; history < HISTORIES; history++) {
    const zeros = history & 15;
    const ones = history >> 4;
    store<u8>(NEXT + 2 * history, min(15, zeros + 1) | (discounted(ones) << 4));
    store<u8>(NEXT + 2 * history + 1, discounted(zeros) | (min(15, ones + 1) << 4));
  }
}

function uses(bucket: usize): i32 {
  const first = i32(load<u8>(bucket, 1));
  return (first & 15) + (first >> 4);
}

export function firstChoice(key: u32): usize {
  return table + usize(key >> (32 - tableBits)) * BUCKET_BYTES;
}

/** A key has two buckets in one cache line. If neither is its own, it takes over the less used. */
export function bucketOf(key: u32): usize {
  const check = u8(key);
  const first = firstChoice(key);
  if (load<u8>(first) === check) return first;
  const second = first ^ BUCKET_BYTES;
  if (load<u8>(second) === check) return second;
  const taken = uses(first) <= uses(second) ? first : second;
  v128.store(taken, i32x4(check, 0, 0, 0));
  return taken;
}

export function record(history: usize, bit: i32): void {
  store<u8>(history, load<u8>(NEXT + (usize(load<u8>(history)) << 1) + bit));
}
