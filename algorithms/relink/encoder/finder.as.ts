/**
 * Finds matches for a place in new, by three hash chains: one on 4 bytes for near matches, one on more for long matches anywhere,
 * and one on 4 bytes for the part of old that the open gap replaces. A place is negative in old, as in `gap-coder.as.ts`.
 */
import { matchForward } from "../../matchers/extend.as";
import { get, newBase, newLength, oldBase, oldLength, set } from "../files.as";
import { widthOf } from "../numbers.as";

const SHORT_DEPTH: i32 = 12;
const LONG_DEPTH: i32 = 16;
const HOME_DEPTH: i32 = 8;
const LONG_GRAM: i32 = 10;
/** How much of old before and after a gap's own length is searched as its surroundings. */
const HOME_MARGIN: i32 = 512;
const HOME_BITS: i32 = 14;
/** A match this long ends the search. */
const ENOUGH: i32 = 256;
const MOST_MATCHES: i32 = 256;

function addressOf(place: i32): usize {
  return select<usize>(oldBase + oldLength, newBase, place < 0) + place;
}

/** Places are stored plus `oldLength` plus 1, so that 0 is none. A chain forgets links that are 2^`linkBits` places back. */
class Chains {
  private heads: usize;
  private links: usize;
  private headBits: i32;
  private linkMask: i32;
  private gram: i32;

  constructor(headBits: i32, linkBits: i32, gram: i32) {
    this.heads = heap.alloc(4 << headBits);
    this.links = heap.alloc(usize(4) * min(1 << linkBits, oldLength + newLength + 1));
    this.headBits = headBits;
    this.linkMask = (1 << linkBits) - 1;
    this.gram = gram;
  }

  private headOf(address: usize): usize {
    const bytes =
      this.gram === 4
        ? u64(load<u32>(address))
        : load<u64>(address) + u64(load<u32>(address + this.gram - 4)) * 0x2c1b3c6d3d4d51cb;
    return this.heads + (usize((bytes * 0x9e3779b97f4a7c15) >> (64 - this.headBits)) << 2);
  }

  /** The places must all be in one file. */
  add(first: i32, end: i32): void {
    const base = addressOf(first) - first;
    for (let place = first; place < end; place++) {
      const head = inline.always(this.headOf(base + place));
      const stored = place + oldLength + 1;
      set(this.links, stored & this.linkMask, load<i32>(head));
      store<i32>(head, stored);
    }
  }

  /** Keeps ever longer matches of more than `floor` bytes. Returns false if it reached the chain's end. */
  gather(here: i32, room: i32, floor: i32, depth: i32): bool {
    let best = floor;
    let stored = load<i32>(inline.always(this.headOf(newBase + here)));
    for (let left = depth; left > 0; left--) {
      if (stored === 0 || best >= room) return false;
      const place = stored - oldLength - 1;
      const address = inline.always(addressOf(place));
      if (load<i32>(address + best - 3) === load<i32>(newBase + here + best - 3)) {
        const length = matchForward(address, newBase + here, place < 0 ? min(room, -place) : room);
        if (length > best) {
          best = length;
          keep(place, length);
          if (length >= ENOUGH) return false;
        }
      }
      stored = get(this.links, stored & this.linkMask);
    }
    return true;
  }
}

/** The matches that were last gathered: each one's place, and its length. */
export const MATCHES = memory.data(8 * MOST_MATCHES, 16);
export let matchCount: i32 = 0;
export let longest: i32 = 0;

let short = changetype<Chains>(0);
let long = changetype<Chains>(0);
let nearHome = changetype<Chains>(0);
let indexed: i32 = 0;
let homeIndexed: i32 = 0;

function keep(place: i32, length: i32): void {
  set(MATCHES, 2 * matchCount, place);
  set(MATCHES, 2 * matchCount++ + 1, length);
  longest = max(longest, length);
}

export function startFinder(): void {
  const bits = max(8, widthOf(oldLength + newLength));
  short = new Chains(min(bits - 2, 18), min(bits, 22), 4);
  long = new Chains(min(bits - 2, 24), min(bits, 26), LONG_GRAM);
  nearHome = new Chains(HOME_BITS, HOME_BITS, 4);
  short.add(-min(oldLength, 1 << 22), 0);
  long.add(-oldLength, 0);
}

export function lookAround(home: i32): void {
  homeIndexed = max(0, home - HOME_MARGIN) - oldLength;
}

/** `aligned` is the place in old that `here` would have if the gap replaced as many bytes. */
export function gatherMatches(here: i32, room: i32, aligned: i32): void {
  if (indexed < here) {
    short.add(indexed, here);
    long.add(indexed, here);
    indexed = here;
  }
  const homeEnd = min(0, aligned + HOME_MARGIN - oldLength);
  if (homeIndexed < homeEnd) {
    nearHome.add(homeIndexed, homeEnd);
    homeIndexed = homeEnd;
  }
  matchCount = longest = 0;
  if (!short.gather(here, room, 3, SHORT_DEPTH) && oldLength <= 1 << 22) return;
  nearHome.gather(here, room, 3, HOME_DEPTH);
  if (longest < ENOUGH) long.gather(here, room, max(longest, 7), LONG_DEPTH);
}

/** The length of the match at a distance, within `room`. */
export function lengthAt(here: i32, distance: i32, room: i32): i32 {
  const place = here - distance;
  if (place < -oldLength || load<u16>(inline.always(addressOf(place))) !== load<u16>(newBase + here)) return 0;
  return matchForward(addressOf(place), newBase + here, place < 0 ? min(room, -place) : room);
}
