/** Finds compressed or random data in a gap. The byte model would learn false patterns from it, and make it about 7% longer. */
import { get, newBase } from "../files.as";
import { at, end, RECENT } from "../gap-coder.as";
import { gatherMatches, lengthAt, longest } from "./finder.as";

const BLOCK: i32 = 256;
/** In a block of random bytes, about 128 pairs are equal, give or take 11. In code or text, several hundred are. */
const MOST_EQUAL_PAIRS: i32 = 175;
/** A match this long ends the noise. */
const LEAST_MATCH: i32 = 6;
const MOST_STRIDE: i32 = 16;
const COUNTS = memory.data(256, 16);

function isNoise(first: i32): bool {
  if (first + BLOCK > end) return false;
  for (let i = 0; i < 256; i += 16) v128.store(COUNTS + i, i32x4.splat(0));
  for (let i = 0, pairs = 0; i < BLOCK; i++) {
    const count = COUNTS + load<u8>(newBase + first + i);
    pairs += load<u8>(count);
    if (pairs > MOST_EQUAL_PAIRS) return false;
    store<u8>(count, load<u8>(count) + 1);
  }
  return true;
}

/** How many bytes from `at` on are noise with no match. Adding `toOld` to a place gives the place in old that it replaces. */
export function noiseAhead(toOld: i32): i32 {
  let place = at;
  while (isNoise(place)) {
    // The longer the noise has gone on, the fewer of its places are searched.
    const stride = min(MOST_STRIDE, 1 + ((place - at) >> 11));
    const last = place + BLOCK;
    for (; place < last; place += stride) {
      gatherMatches(place, end - place, place + toOld);
      if (longest >= LEAST_MATCH || lengthAt(place, get(RECENT, 0), end - place) >= LEAST_MATCH) return place - at;
    }
    place = last;
  }
  return place - at;
}
