/**
 * A range coder. Models call it alike in both directions: the encoder writes the value that it is given, and the decoder
 * ignores that and returns the value that it reads. So there is one model, and not two to keep equal.
 */
import { fetchBody, reportDamage } from "./host.as";

/** Probabilities are out of 2^15. */
export const PROBABILITY_BITS: i32 = 15;
const LEAST_RANGE: u32 = 1 << 24;
/** The decoder reads this far past the body's end, where it finds zeros. */
const OVERHANG: i32 = 3;
const BUFFER_BYTES: i32 = 4096;

export let decoding = false;
let range: u32 = 0;
/** The decoder's place in the range, or the encoder's start of it. */
let low: u32 = 0;
let buffer: usize = 0;
/** How many bytes have been read or written, and how many there are or may be. */
let cursor: i32 = 0;
let end: i32 = 0;
let buffered: i32 = 0;

export function startReading(bodyBytes: i32): void {
  decoding = true;
  buffer = heap.alloc(BUFFER_BYTES);
  end = bodyBytes;
  range = ~0;
  for (let i = 0; i <= OVERHANG; i++) low = (low << 8) | nextByte();
}

/** Returns where the body goes. It may be called again, to start afresh. */
export function startWriting(room: i32): usize {
  if (buffer === 0) buffer = heap.alloc(room);
  end = room;
  range = ~0;
  low = cursor = 0;
  return buffer;
}

function fillBuffer(): void {
  if (cursor >= end + OVERHANG) reportDamage();
  buffered = min(cursor + BUFFER_BYTES, end + OVERHANG);
  fetchBody(buffer, cursor, buffered - cursor);
}

function nextByte(): u32 {
  if (cursor === buffered) fillBuffer();
  return load<u8>(buffer + (cursor++ & (BUFFER_BYTES - 1)));
}

function writeByte(): void {
  if (cursor < end) store<u8>(buffer + cursor, low >> 24);
  cursor++;
  low <<= 8;
}

function refill(): void {
  for (; range < LEAST_RANGE; range <<= 8) {
    if (decoding) low = (low << 8) | inline.always(nextByte());
    else writeByte();
  }
}

function raise(amount: u32): void {
  low += amount;
  if (low >= amount || cursor > end) return;
  let at = buffer + cursor - 1;
  for (; load<u8>(at) === 255; at--) store<u8>(at, 0);
  store<u8>(at, load<u8>(at) + 1);
}

/** Codes a bit that is 1 with the given probability. */
export function codeBit(probability: i32, bit: i32): i32 {
  const split = (range >> PROBABILITY_BITS) * u32(probability);
  const coded = decoding ? i32(low < split) : bit;
  // Coded bits are hard to predict, so a mask stands in for a branch.
  const ifZero = u32(coded - 1);
  range = split + (ifZero & (range - split - split));
  if (decoding) low -= ifZero & split;
  else raise(ifZero & split);
  if (range < LEAST_RANGE) refill();
  return coded;
}

/** Codes four bits. `tree` has the probability of a 1 after each run of leading bits, indexed by that run with a 1 before it. */
export function codeHalfByte(tree: usize, half: i32): i32 {
  let node = 1;
  if (!decoding) {
    for (let i = 3; i >= 0; i--) node = 2 * node + codeBit(load<u16>(tree + 2 * node), (half >> i) & 1);
    return half;
  }
  // This is `codeBit` with its state in registers.
  let width = range;
  let place = low;
  do {
    const split = (width >> PROBABILITY_BITS) * u32(load<u16>(tree + 2 * node));
    const isOne = place < split;
    width = select<u32>(split, width - split, isOne);
    place = select<u32>(place, place - split, isOne);
    node = 2 * node + i32(isOne);
    for (; width < LEAST_RANGE; width <<= 8) place = (place << 8) | inline.always(nextByte());
  } while (node < 16);
  range = width;
  low = place;
  return node - 16;
}

/** Codes `count` bits that are as often 0 as 1. */
export function codePlain(count: i32, value: i32): i32 {
  let coded = 0;
  for (let left = count; left > 0; ) {
    const bits = min(left, 8);
    left -= bits;
    range >>= bits;
    const part = decoding ? low / range : u32((value >>> left) & ((1 << bits) - 1));
    if (part >> bits !== 0) reportDamage();
    if (decoding) low -= part * range;
    else raise(part * range);
    coded = (coded << bits) | part;
    refill();
  }
  return coded;
}

/** About how many eighths of a bit the encoder has spent. It wraps around, so only differences are of use. */
export function eighthsSpent(): i32 {
  const zeros = clz(range);
  return 64 * cursor + i32(8 * zeros + 15 - ((range << zeros) >> 28));
}

export function bytesCoded(): i32 {
  return cursor;
}

/** Returns the body's length, which is past its room if it did not fit. One more byte names a place within the range. */
export function finishWriting(): i32 {
  raise((0 - low) & (LEAST_RANGE - 1));
  writeByte();
  return cursor;
}

/** The body must end just as the encoder ends it. */
export function finishReading(): void {
  if (cursor !== end + OVERHANG || low >= LEAST_RANGE) reportDamage();
}
