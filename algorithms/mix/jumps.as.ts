/** The encoder's way to move `home`: one decision before each literal, and then a distance from a place that both know. */
import { code } from "./coder.as";
import { counterAt, makeCounters } from "./counters.as";
import { RECORDS } from "./guess.as";
import { anchor, formerAnchor, formerPlace, home, leader } from "./guesses.as";
import { ONE } from "./logistic.as";
import { Mixer } from "./mixer.as";
import { codeBit, codeSymbol, level, Numbers, widthOf } from "./numbers.as";
import { byteAt } from "./text.as";

const BASE_BITS = 2;
const BASES = 1 << BASE_BITS;
const RARE = ONE / 64;

const byRecord = makeCounters(2 * RECORDS, RARE, 2);
const byByte = makeCounters(2 * 256, RARE, 8);
const bySpell = makeCounters(4 * 16, RARE, 2);
const byOld = makeCounters(2 * 256, RARE, 8);
const bases = makeCounters(2 * BASES, ONE / 2, 1);
const signs = makeCounters(BASES, ONE / 2, 1);
const distances: StaticArray<Numbers> = [new Numbers(), new Numbers(), new Numbers(), new Numbers()];
const mixer = new Mixer(4, 2, 64, 0, 0);

/** `spell` counts the literals since the last hit. */
export function codeWhether(at: usize, missed: i32, spell: i32, jumps: bool): bool {
  mixer.listen(0, counterAt(byRecord, 2 * leader.record() + missed));
  mixer.listen(1, counterAt(byByte, 2 * byteAt(at - 1) + missed));
  mixer.listen(2, counterAt(bySpell, 4 * level(spell) + 2 * i32(byteAt(at - 1) === byteAt(anchor - 1)) + missed));
  mixer.listen(3, counterAt(byOld, 2 * home.byte() + missed));
  for (let i = 0; i < 4; i++) mixer.select(i, missed);
  const coded = code(i32(jumps), mixer.predict());
  mixer.learn(coded);
  return coded !== 0;
}

/** Where old goes on after an insertion and after a replacement, for this alignment and for the one before. */
function baseOf(base: i32, at: usize): usize {
  return base === 0 ? anchor : base === 1 ? home.from : base === 2 ? formerAnchor : formerPlace(at);
}

function distanceFrom(base: i32, at: usize, to: usize): i32 {
  return abs(i32(to - baseOf(base, at)));
}

function nearestBase(at: usize, to: usize): i32 {
  let best = 0;
  for (let base = 1; base < BASES; base++) if (2 * distanceFrom(base, at, to) < distanceFrom(best, at, to)) best = base;
  return best;
}

/** About how many bits a jump's distance takes. */
export function jumpCost(at: usize, to: usize): i32 {
  return widthOf(distanceFrom(nearestBase(at, to), at, to));
}

export function codeWhere(at: usize, missed: i32, to: usize): usize {
  const base = codeSymbol(counterAt(bases, missed * BASES), BASE_BITS, nearestBase(at, to));
  const start = baseOf(base, at);
  const distance = distances[base].code(abs(i32(to - start)));
  return distance > 0 && codeBit(counterAt(signs, base), i32(to < start)) ? start - distance : start + distance;
}
