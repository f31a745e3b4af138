/**
 * A binary arithmetic coder. The models call `code` alike in both directions: the encoder writes the bit that it is
 * given, and the decoder ignores that and returns the bit that it reads. So there is one model, and not two to keep equal.
 */

/** The decoder holds this many bytes. Those past the end of the patch are zeros, which the encoder need not write. */
const WINDOW: usize = 4;

export let decoding = false;
let start: usize = 0;
let cursor: usize = 0;
let end: usize = 0;
/** The interval that is still open, with both ends in it, and the decoder's place in that. */
let low: u32 = 0;
let high: u32 = 0xffffffff;
let value: u32 = 0;

function shiftByte(): void {
  if (decoding) value = (value << 8) | (cursor < end ? u32(load<u8>(cursor)) : 0);
  else if (cursor < end) store<u8>(cursor, low >> 24);
  cursor++;
}

/** Returns where the stream goes. */
export function makeStream(bytes: i32, reads: bool): usize {
  decoding = reads;
  start = cursor = heap.alloc(bytes);
  end = start + bytes;
  return start;
}

export function startReading(): void {
  for (let i: usize = 0; i < WINDOW; i++) shiftByte();
}

export function code(bit: i32, probability: i32): i32 {
  const middle = low + u32((u64(high - low) * u64(probability)) >> 16);
  const coded = decoding ? i32(value <= middle) : bit;
  if (coded) high = middle;
  else low = middle + 1;
  while ((low ^ high) >> 24 === 0) {
    shiftByte();
    low <<= 8;
    high = (high << 8) | 255;
  }
  return coded;
}

/** The encoder has filled its room, or the decoder has read more than any encoder wrote. */
export function overran(): bool {
  return cursor > end + (decoding ? WINDOW - 1 : 0);
}

/** The interval's ends differ in their first byte, so one more byte names a place between them. */
function lastByte(): u32 {
  return (low >> 24) + 1;
}

/** Returns the stream's length. */
export function finishWriting(): i32 {
  low = lastByte() << 24;
  shiftByte();
  return i32(cursor - start);
}

/** Whether the stream ended just as the encoder ends it. */
export function finishReading(): bool {
  return cursor === end + WINDOW - 1 && value === lastByte() << 24;
}
