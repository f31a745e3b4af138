/** The alignment, as both sides follow it: four guesses, for four reasons to expect a repeat, and which of them leads. */
import { Guess } from "./guess.as";
import { longSlot, middleSlot, shortSlot } from "./places.as";
import { agreement, byteAt, newStart, oldStart } from "./text.as";

export const GUESSES = 4;
/** A guess that has been right this long needs no rival. */
export const SETTLED = 32;
/** `near` looks this far before and after the anchor. */
const BEHIND = 32;
const AHEAD = 128;
/** A move of `home` by more than this leaves its neighbourhood, which is remembered if it served for so many bytes. */
const FAR = 256;
const WORTH_RETURNING: usize = 64;

/** Where this part of new comes from. The encoder may move it, and so may a rival's long run. */
export const home = new Guess(4);
/** The best match close to where `home` was last right, which finds the way back after an insertion or a deletion. */
export const near = new Guess(16);
/** The longest match anywhere, and the latest short one. */
export const longest = new Guess(24);
export const latest = new Guess(128);
export let leader = home;

/** Where `home` last had three bytes right, and where new was then. The same for the neighbourhood before this one. */
export let anchor: usize = 0;
let anchorAt: usize = 0;
export let formerAnchor: usize = 0;
let formerAt: usize = 0;
let homeSince: usize = 0;

/** Puts every guess at a place before the one being coded, with `home` alone having these hits. */
export function gather(from: usize, hits: u32): void {
  home.moveTo(from, hits);
  near.moveTo(from, 0);
  longest.moveTo(from, 0);
  latest.moveTo(from, 0);
}

/** New is first expected to start as old does. */
export function startGuesses(): void {
  if (oldStart < newStart) gather(oldStart, ~0);
  else gather(oldStart - 1, 0);
  anchor = formerAnchor = home.from;
  anchorAt = formerAt = homeSince = newStart;
}

/** Where the former alignment would be by now. */
export function formerPlace(at: usize): usize {
  return formerAnchor + (at - formerAt);
}

function merit(hits: u32): i32 {
  return 2 * clz(~hits) + popcnt(hits);
}

function offerAsLongest(from: usize, at: usize): void {
  if (from === 0 || from >= at) return;
  const hits = agreement(from, at);
  if (merit(hits) > merit(longest.hits)) longest.moveTo(from, hits);
}

export function searchPlaces(at: usize): void {
  const short = load<usize>(shortSlot(at));
  if (longest.run < SETTLED) {
    offerAsLongest(load<usize>(longSlot(at)), at);
    offerAsLongest(load<usize>(middleSlot(at)), at);
  }
  if (latest.run < 8 && short !== 0 && short < at) {
    const hits = agreement(short, at);
    if (clz(~hits) >= 4) latest.moveTo(short, hits);
  }
}

/** Each byte that matches outweighs two doublings of the distance, and going back counts as four times as far. */
function nearness(from: usize, hits: u32): i32 {
  const distance = i32(from - anchor);
  return 4 * clz(~hits) + (popcnt(hits) >> 1) + 2 * clz(distance > 0 ? distance : 4 * (1 - distance));
}

function searchNear(at: usize): void {
  const last = i8x16.splat(i8(byteAt(at - 1)));
  let best = near.run > 0 ? nearness(near.from, near.hits) : -1;
  for (let block = anchor - BEHIND; block < anchor + AHEAD; block += 16) {
    for (let found = i8x16.bitmask(i8x16.eq(v128.load(block - 1), last)); found !== 0; found &= found - 1) {
      const from = block + ctz(found);
      if (from < oldStart || from >= at || from === home.from) continue;
      const hits = agreement(from, at);
      const score = nearness(from, hits);
      if (score <= best) continue;
      best = score;
      near.moveTo(from, hits);
    }
  }
}

export function moveHome(from: usize, hits: u32, at: usize): void {
  if (abs(i32(from - anchor)) > FAR) {
    if (anchorAt - homeSince >= WORTH_RETURNING) {
      formerAnchor = anchor;
      formerAt = anchorAt;
    }
    homeSince = at;
  }
  home.moveTo(from, hits);
  anchor = from;
  anchorAt = at;
  leader = home;
}

function challenge(rival: Guess): void {
  if (rival.chance() > leader.chance()) leader = rival;
}

export function chooseLeader(at: usize): void {
  if (leader.run < SETTLED) {
    searchPlaces(at);
    if (home.run < 16) searchNear(at);
    offerAsLongest(formerPlace(at), at);
    leader = home;
    challenge(near);
    challenge(longest);
    challenge(latest);
  }
  // A match close by is soon believed to be the way on. One elsewhere is more often a stock phrase.
  if (home.run < 4 && near.run >= 12) moveHome(near.from, near.hits, at);
  else if (home.run < 16 && leader.run >= 128) moveHome(leader.from, leader.hits, at);
}

/** Takes in the byte at `at`. */
export function advanceGuesses(at: usize): void {
  const byte = byteAt(at);
  if (leader.run < SETTLED) {
    home.judge(byte);
    near.judge(byte);
    longest.judge(byte);
    latest.judge(byte);
  }
  home.advance(byte);
  near.advance(byte);
  longest.advance(byte);
  latest.advance(byte);
  if (home.run >= 3) {
    anchor = home.from;
    anchorAt = at + 1;
  }
}

/** Takes in a plain copy of the leader that starts at `at`. */
export function skipGuesses(at: usize, length: i32): void {
  if (leader !== home) moveHome(leader.from, ~0, at);
  gather(home.from + length, ~0);
  home.run += length;
  anchor = home.from;
  anchorAt = at + length;
}
