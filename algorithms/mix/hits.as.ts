/**
 * Whether the leading guess is right about the next byte. Most bytes of a new version are settled by this one decision,
 * in place of eight. Edits recur, as when a name changes, so each context remembers how it has missed. It sees the bytes
 * that the guess has yet to give as well as those before.
 */
import { opinion, placeInField } from "./addresses.as";
import { code } from "./coder.as";
import { counterAt, makeCounters, presume } from "./counters.as";
import { Guess, RECORDS } from "./guess.as";
import { home, latest, leader, longest, near } from "./guesses.as";
import { ONE } from "./logistic.as";
import { Mixer } from "./mixer.as";
import { level } from "./numbers.as";
import { ahead, before, byteAt, hash, isWordByte, wordAhead } from "./text.as";

const CONTEXTS = 8;
const INPUTS = CONTEXTS + 4;
/** An entry's two gaps, as levels; and the leader's run, as one of four. */
const STATES = 16 * 16 * 4;
const NEVER_MISSED = 255;
/** Stands for the usual gap of a context that has missed once, and has a level that no gap has. */
const FIRST_MISS = 255;
/** No rules give this, so it can stand for not asking them. */
const NO_OPINIONS = 1;

/**
 * A context gets an entry only when it misses, which keeps the table small. An entry is 16 bits that check its key,
 * the hits since its last miss, and the usual number between its misses.
 */
let table: usize = 0;
let tableBits: i32 = 0;
const KEYS = memory.data(4 * CONTEXTS, 4);
const FETCHED = memory.data(4 * CONTEXTS, 4);
let byState: usize = 0;
let byRecord: usize = 0;
let byRivals: usize = 0;
let byAddresses: usize = 0;
let byPatterns: usize = 0;
let mixer = changetype<Mixer>(0);
const LEVELS = memory.data(256);

export function makeHits(bits: i32): void {
  tableBits = bits;
  table = heap.alloc(4 << bits);
  byState = makeCounters(CONTEXTS * STATES);
  for (let i = 0; i < CONTEXTS * STATES; i++) {
    const state = i & 255;
    const sure = (i >> 8) & 3;
    const missesOneIn = state === NEVER_MISSED ? 4 << (2 * sure) : 2 + sure + (state >> 4) + (state & 15) / 2;
    presume(counterAt(byState, i), ONE - ONE / missesOneIn, 2);
  }
  for (let i = 0; i < 256; i++) store<u8>(LEVELS + i, i === FIRST_MISS ? 12 : level(i));
  byRecord = makeCounters(4 * RECORDS, ONE - ONE / 16, 1);
  byRivals = makeCounters(4 * 256, ONE - ONE / 16, 1);
  byAddresses = makeCounters(4 * 512, ONE - ONE / 16, 1);
  byPatterns = makeCounters(4 * 512, ONE - ONE / 16, 1);
  mixer = new Mixer(INPUTS, 256, 10, 128, 64);
}

function entryOf(key: u32): usize {
  return table + (usize(key >> (32 - tableBits)) << 2);
}

function holds(entry: usize, key: u32): bool {
  return load<u16>(entry) === u16(key | 1);
}

function setKey(context: i32, first: u64, second: u64): void {
  const key = hash(first, (second << 4) | context);
  store<u32>(KEYS + 4 * context, key);
  // Fetched here, where no branch waits on it, so that the contexts' cache misses overlap.
  store<u32>(FETCHED + 4 * context, load<u32>(entryOf(key)));
}

/** Returns a bit for each context that has missed lately. */
function consult(sure: i32): i32 {
  let alarms = 0;
  for (let context = 0; context < CONTEXTS; context++) {
    const entry = FETCHED + 4 * context;
    const gaps = (i32(load<u8>(LEVELS + load<u8>(entry, 2))) << 4) | load<u8>(LEVELS + load<u8>(entry, 3));
    const state = select(gaps, NEVER_MISSED, holds(entry, load<u32>(KEYS + 4 * context)));
    mixer.listen(context, counterAt(byState, context * STATES + (sure << 8) + state));
    alarms |= i32(state < 32) << context;
  }
  return alarms;
}

function update(key: u32, hit: i32): void {
  const entry = entryOf(key);
  const known = holds(entry, key);
  const gap = i32(load<u8>(entry, 2));
  if (hit) {
    if (known && gap < 254) store<u8>(entry, gap + 1, 2);
    return;
  }
  const usual = i32(load<u8>(entry, 3));
  store<u16>(entry, key | 1);
  store<u8>(entry, 0, 2);
  store<u8>(entry, !known ? FIRST_MISS : usual === FIRST_MISS ? gap : (usual * 2 + gap + i32(gap > usual) * 2) / 3, 3);
}

/** 0 if a rival has nothing of its own to say, 1 if it agrees, and more the better its reason to differ. */
function dissent(rival: Guess): i32 {
  if (rival.from === leader.from || rival.run === 0) return 0;
  return rival.byte() === leader.byte() ? 1 : rival.run < leader.run && rival.run < 16 ? 2 : 3;
}

function setKeys(at: usize): void {
  const from = leader.from;
  // The bytes before, as where a name has changed; and the opcode before an address.
  setKey(0, before(at, 8), leader.byte());
  setKey(1, before(at, 2), 0);
  setKey(2, before(at, 1), leader.byte());
  // The bytes that would come next, and the word if one starts here.
  setKey(3, ahead(from, 3), 0);
  setKey(4, ahead(from, 8), 0);
  if (isWordByte(byteAt(at - 1))) setKey(5, ahead(from, 2), before(at, 1));
  else setKey(5, wordAhead(from), 256);
  // The upper half of a field, which says what it points at.
  setKey(6, ahead(from + 2, 2), before(at, 1));
  // The rhythm of the misses, as in a table.
  setKey(7, leader.hits, 0);
}

function opinions(at: usize, a: i32, b: i32, c: i32): i32 {
  return opinion(a, at) | (opinion(b, at) << 3) | (opinion(c, at) << 6);
}

export function codeHit(at: usize, hit: bool): bool {
  const run = leader.run;
  const sure = i32(run >= 4) + i32(run >= 16) + i32(run >= 128);
  setKeys(at);
  const alarms = consult(sure);
  const who = leader === home ? 0 : leader === near ? 1 : leader === longest ? 2 : 3;
  const rivals = dissent(home) | (dissent(near) << 2) | (dissent(longest) << 4) | (dissent(latest) << 6);
  const place = placeInField(at);
  const addresses = leader === home ? opinions(at, 0, 1, 2) : NO_OPINIONS;
  const patterns = leader === home && place > 0 ? opinions(at, 4, 5, 6) : NO_OPINIONS;
  mixer.listen(CONTEXTS, counterAt(byRecord, who * RECORDS + leader.record()));
  mixer.listen(CONTEXTS + 1, counterAt(byRivals, (sure << 8) | rivals));
  mixer.listen(CONTEXTS + 2, counterAt(byAddresses, (place << 9) | addresses));
  mixer.listen(CONTEXTS + 3, counterAt(byPatterns, (place << 9) | patterns));
  mixer.select(0, level(run) * 4 + who);
  mixer.select(1, alarms);
  mixer.select(2, (addresses & 63) | (place << 6));
  mixer.select(3, byteAt(at - 1));
  const coded = code(i32(hit), mixer.predict());
  mixer.learn(coded);
  for (let i = 0; i < CONTEXTS; i++) update(load<u32>(KEYS + 4 * i), coded);
  return coded !== 0;
}
