/** Sizes the tables, and lets the model read old before it codes new. Effort sets how much is read. */
import { makeAddresses } from "./addresses.as";
import { gather, latest, longest, searchPlaces } from "./guesses.as";
import { makeHits } from "./hits.as";
import { codeLiteral, makeLiterals, study } from "./literals.as";
import { widthOf } from "./numbers.as";
import { makePlaces, remember } from "./places.as";
import { byteAt, newEnd, newStart, oldStart } from "./text.as";

let effort = 0;
/** The contexts have seen new up to here, or as much of it as they will. */
let studied: usize = 0;

/** Small files get small tables. */
function bitsFor(entries: i32, most: i32): i32 {
  return max(10, min(most, widthOf(entries)));
}

function makeTables(): void {
  const bytes = i32(newEnd - oldStart);
  makePlaces(bitsFor(bytes, max(22, widthOf(bytes) - 4)));
  makeAddresses(bitsFor(bytes >> 3, 17));
  makeHits(bitsFor(bytes, 16 + (effort >> 1)));
  makeLiterals(bitsFor(8 * min(bytes, 1 << 24), 15 + effort));
}

/** Predicts known bytes as if to code them, which teaches the mixer and the counters too. */
function rehearse(start: usize): void {
  gather(start - 1, 0);
  for (let at = start; at < newStart; at++) {
    const byte = byteAt(at);
    searchPlaces(at);
    remember(at);
    codeLiteral(at, byte, -1, true);
    longest.judge(byte);
    latest.judge(byte);
    longest.advance(byte);
    latest.advance(byte);
  }
}

/** All of old is indexed. The contexts see its last 2^(14 + effort) bytes, and the last 16th of that is rehearsed. */
export function train(chosenEffort: i32): void {
  effort = chosenEffort;
  makeTables();
  const oldBytes = i32(newStart - oldStart);
  const rehearsal = newStart - min(oldBytes, 1 << (10 + effort));
  for (let at = oldStart; at < rehearsal; at++) remember(at);
  for (let at = newStart - min(oldBytes, 1 << (14 + effort)); at < rehearsal; at++) study(at);
  rehearse(rehearsal);
  studied = newStart;
}

/** Hits and copies pass the contexts by. Before a literal they read the last of those bytes, which are the most like it. */
export function catchUp(at: usize): void {
  for (let place = at - min<usize>(at - studied, 4 << effort); place < at; place++) study(place);
  studied = at + 1;
}
