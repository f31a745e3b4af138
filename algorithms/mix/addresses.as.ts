/**
 * When code or data moves, every number that points at it changes by the same amount. So a wrong byte in a good
 * alignment is taken as the start of a 32-bit field, and several rules each say what was added to it: what was added
 * the last time that the rule saw the same key. Nothing here parses a file format.
 */
import { home } from "./guesses.as";
import { ahead, before, byteAt, hash, newStart, oldStart } from "./text.as";

export const RULES = 8;
/** The first rules key on where a relative address points, and store how far that place has moved. */
const RELATIVE_RULES = 2;
/** They and the next one learn only from amounts that an address could move by. */
const ADDRESS_RULES = 3;
const FURTHEST_MOVE = 1 << 22;
const FIELD_BYTES: usize = 4;
/** An entry is an amount, 16 bits that check its key, and how often in a row it was right. */
const ENTRY_BYTES = 8;
export const CONFIDENCES = 4;

let table: usize = 0;
let tableBits: i32 = 0;
/** The open field, in new and at `home`. */
let fieldAt: usize = 0;
let fieldFrom: usize = 0;
/** For each rule: its key, the field that it expects, and its confidence, which is 0 if it has no opinion. */
const KEYS = memory.data(4 * RULES, 4);
const EXPECTED = memory.data(4 * RULES, 4);
const CONFIDENCE = memory.data(RULES);
let lastAmount: i32 = 0;
let lastFieldAt: usize = 0;

export function makeAddresses(bits: i32): void {
  tableBits = bits;
  table = heap.alloc(ENTRY_BYTES << bits);
}

/** ARM64's B and BL, which count in instructions, over at most 8 MiB. Any other field is read as x86's displacement. */
function isBranch(from: usize): bool {
  return ((from - oldStart) & 3) === 0 && (byteAt(from + 3) & 0x7c) === 0x14 && ((byteAt(from + 2) + 32) & 255) < 64;
}

function targetOf(from: usize): i32 {
  const field = load<i32>(from);
  return i32(from - oldStart) + (isBranch(from) ? (field << 6) >> 4 : field + 4);
}

function pointsNearby(from: usize): bool {
  return u32(targetOf(from)) < 2 * u32(newStart - oldStart);
}

function keyOf(rule: i32, at: usize, from: usize): u32 {
  switch (rule) {
    // The same target of a relative address, and one in the same 16 KiB.
    case 0:
      return hash(targetOf(from) >> 4, rule);
    case 1:
      return hash(targetOf(from) >> 14, rule);
    // An absolute address or an offset in the same 16 KiB.
    case 2:
      return hash(load<u32>(from) >> 14, rule);
    // The same short number, such as the index of a function in WebAssembly.
    case 3:
      return hash(ahead(from, 2), rule);
    // The same opcode before it.
    case 4:
      return hash(before(at, 2), rule);
    // The amount that followed the last amount, as in a table whose columns move apart.
    case 5:
      return hash(lastAmount, rule);
    // The very same field.
    case 6:
      return hash(load<u32>(from), rule);
    // The same distance from the last field.
    default:
      return hash(min<usize>(at - lastFieldAt, 64), rule);
  }
}

function entryOf(key: u32): usize {
  return table + usize(key >> (32 - tableBits)) * ENTRY_BYTES;
}

function confidenceOf(key: u32): i32 {
  const entry = entryOf(key);
  return load<u16>(entry, 4) === u16(key) ? load<u8>(entry, 6) : 0;
}

/** How far the field itself has moved. */
function shiftOf(at: usize, from: usize): i32 {
  return i32(at - newStart) - i32(from - oldStart);
}

function expectation(rule: i32, key: u32, at: usize, from: usize): i32 {
  let amount = load<i32>(entryOf(key));
  if (rule < RELATIVE_RULES) amount = (amount - shiftOf(at, from)) >> (isBranch(from) ? 2 : 0);
  return load<i32>(from) + amount;
}

export function inField(at: usize): bool {
  return at - fieldAt < FIELD_BYTES && home.from - fieldFrom === at - fieldAt;
}

export function placeInField(at: usize): i32 {
  return inField(at) ? i32(at - fieldAt) : 0;
}

/** What a rule says of `home`'s next byte: 0 for nothing, and else its confidence, doubled, plus 1 if it expects a change. */
export function opinion(rule: i32, at: usize): i32 {
  if (inField(at)) {
    const confidence = confidenceIn(rule);
    return confidence ? 2 * confidence + i32(expectedByte(rule, at) !== home.byte()) : 0;
  }
  if (rule < RELATIVE_RULES && !pointsNearby(home.from)) return 0;
  const key = keyOf(rule, at, home.from);
  const confidence = confidenceOf(key);
  return confidence ? 2 * confidence + i32((expectation(rule, key, at, home.from) & 255) !== home.byte()) : 0;
}

export function confidenceIn(rule: i32): i32 {
  return load<u8>(CONFIDENCE + rule);
}

export function expectedByte(rule: i32, at: usize): i32 {
  return load<u8>(EXPECTED + 4 * rule + (at - fieldAt));
}

/** Asks every rule about a field that may start here, if `home` has at least half of its last bytes right. */
export function openField(at: usize): void {
  if (inField(at) || popcnt(home.hits) < 16) return;
  fieldAt = at;
  fieldFrom = home.from;
  for (let rule = 0; rule < RULES; rule++) {
    const key = keyOf(rule, at, fieldFrom);
    store<u32>(KEYS + 4 * rule, key);
    store<i32>(EXPECTED + 4 * rule, expectation(rule, key, at, fieldFrom));
    store<u8>(CONFIDENCE + rule, confidenceOf(key));
  }
}

/** Amounts count as equal if their low halves are, since many fields are shorter than 32 bits. */
function note(key: u32, amount: i32): void {
  const entry = entryOf(key);
  const confidence = load<u16>(entry) === u16(amount) ? confidenceOf(key) : 0;
  store<i32>(entry, amount);
  store<u16>(entry, key, 4);
  store<u8>(entry, min(CONFIDENCES - 1, confidence + 1), 6);
}

function closeField(): void {
  const amount = load<i32>(fieldAt) - load<i32>(fieldFrom);
  const moved = (amount << (isBranch(fieldFrom) ? 2 : 0)) + shiftOf(fieldAt, fieldFrom);
  const first = abs(amount) >= FURTHEST_MOVE ? ADDRESS_RULES : pointsNearby(fieldFrom) ? 0 : RELATIVE_RULES;
  for (let rule = first; rule < RULES; rule++) note(load<u32>(KEYS + 4 * rule), rule < RELATIVE_RULES ? moved : amount);
  lastAmount = amount;
  lastFieldAt = fieldAt;
}

/** Takes in the byte at `at`, before the guesses move on. A field whose first byte is unchanged was none. */
export function advanceAddresses(at: usize): void {
  if (!inField(at)) return;
  if (at === fieldAt && byteAt(at) === home.byte()) fieldAt = 0;
  else if (at === fieldAt + FIELD_BYTES - 1) closeField();
  else
    for (let rule = 0; rule < RULES; rule++) if (expectedByte(rule, at) !== byteAt(at)) store<u8>(CONFIDENCE + rule, 0);
}
