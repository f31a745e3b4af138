/**
 * The encoder's choices, which need the rest of new. The decoder only reads their outcome, so they can improve
 * without a new version of the format.
 */
import { matchForward } from "../matchers/extend.as";
import { home, longest, near } from "./guesses.as";
import { jumpCost } from "./jumps.as";
import { byteAt, MARGIN, newEnd, newStart, oldStart } from "./text.as";

/** How far ahead the alignments are compared. */
const HORIZON = 512;

/** All of new, of which the text has only what is coded. */
let truth: usize = 0;
/** The next of the planned regions, each three words: its start and end in new, and its start in old. */
let region: usize = 0;
let regionsEnd: usize = 0;

export function makeTruth(): usize {
  truth = heap.alloc(newEnd - newStart + MARGIN);
  return truth;
}

export function makePlan(regions: i32): usize {
  region = heap.alloc(12 * regions);
  regionsEnd = region + 12 * regions;
  return region;
}

/** Where the encoder can read a place of the text and what follows it. */
function readable(place: usize): usize {
  return place < newStart ? place : truth + (place - newStart);
}

export function trueByte(at: usize): i32 {
  return byteAt(truth + (at - newStart));
}

/** The length of the exact match at `from`, if it is worth a plain copy, or 0. Hits are slower, but can foresee its end. */
export function chooseCopy(at: usize, from: usize, effort: i32): i32 {
  const left = i32(newEnd - at);
  const length = matchForward(readable(from), readable(at), from < newStart ? min(left, i32(newStart - from)) : left);
  return length >= 64 << effort || length === left ? length : 0;
}

function hitsAhead(at: usize, from: usize, length: i32): i32 {
  const a = readable(at);
  const b = readable(from);
  let hits = 0;
  for (let i = 0; i < length; i += 16) {
    const equal = i8x16.bitmask(i8x16.eq(v128.load(a + i), v128.load(b + i)));
    hits += popcnt(length - i < 16 ? equal & ((1 << (length - i)) - 1) : equal);
  }
  return hits;
}

/** A place in old that is worth the cost of naming it, or 0. */
export function chooseJump(at: usize): usize {
  const offset = i32(at - newStart);
  while (region < regionsEnd && load<i32>(region, 4) <= offset) region += 12;
  if (region === regionsEnd || load<i32>(region) > offset) return 0;
  const to = oldStart + load<i32>(region, 8) + (offset - load<i32>(region));
  if (to === home.from || byteAt(to) !== trueByte(at)) return 0;
  const length = min(HORIZON, load<i32>(region, 4) - offset);
  let held = hitsAhead(at, home.from, length);
  if (near.run > 0) held = max(held, hitsAhead(at, near.from, length));
  if (longest.run > 0) held = max(held, hitsAhead(at, longest.from, length));
  // A far place must gain more than its bits alone say, since the guesses would soon find it for nothing.
  const bits = jumpCost(at, to);
  return hitsAhead(at, to, length) - held > 8 + 3 * bits + (bits * bits) / 8 ? to : 0;
}
