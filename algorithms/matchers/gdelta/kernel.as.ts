/** Gdelta's index and search, in AssemblyScript, which has the 64-bit integers that its hash needs. */
import { matchBackward, matchForward } from "../extend.as";

/** Where `findFrom` leaves the start of its match, in new and in old; and where the caller puts the Gear table. */
const MATCH_START: usize = 0;
const MATCH_FROM: usize = 4;
const GEAR: usize = 16;

let old: usize = 0;
let oldLength: i32 = 0;
let next: usize = 0;
let nextLength: i32 = 0;
let word: i32 = 0;
/** Each byte shifts the hash this far, so that it has fallen off the top after `word` of them. */
let shift: u64 = 0;
/** A slot is the hash's top bits. It holds the last offset of old that had them, and 0 is empty. */
let slots: usize = 0;
let slotBits: i32 = 0;

function roll(hash: u64, at: usize, by: u64): u64 {
  return (hash << by) + load<u64>(usize(load<u8>(at)) << 3, GEAR);
}

function slotOf(hash: u64, table: usize, bits: i32): usize {
  return table + (usize(hash >> (64 - bits)) << 2);
}

/** An offset leaves a slot's high bits free for more of the hash. A probe that fails on those never has to look at old. */
function tagOf(hash: u64, bits: i32): u32 {
  return u32(hash >> 32) << bits;
}

/** The hash of all but the last byte of a word. */
function lead(at: usize): u64 {
  let hash: u64 = 0;
  for (let i = 0; i < word - 1; i++) hash = roll(hash, at + i, shift);
  return hash;
}

export function setFiles(oldAt: usize, oldBytes: i32, nextAt: usize, nextBytes: i32): void {
  old = oldAt;
  oldLength = oldBytes;
  next = nextAt;
  nextLength = nextBytes;
}

export function indexOld(table: usize, bits: i32, wordBytes: i32, step: i32): void {
  word = wordBytes;
  shift = (63 + word) / word;
  slots = table;
  slotBits = bits;
  memory.fill(table, 0, usize(4) << bits);
  const by = shift;
  const ends = old + word - 1;
  const last = oldLength - word;
  let hash = roll(lead(old), ends, by);
  if (step === 2) {
    // The usual step has a loop of its own, in which the two bytes' words are added before they join the hash.
    for (let offset = 2; offset <= last; offset += 2) {
      hash = ((hash << by) << by) + roll(roll(0, ends + offset - 1, by), ends + offset, by);
      store<u32>(slotOf(hash, table, bits), tagOf(hash, bits) | offset);
    }
    return;
  }
  for (let offset = step; offset <= last; offset += step) {
    for (let i = offset - min(step, word) + 1; i <= offset; i++) hash = roll(hash, ends + i, by);
    store<u32>(slotOf(hash, table, bits), tagOf(hash, bits) | offset);
  }
}

/** The length of the match at a probe's hit, grown forward and then backward, or 0 if the word differs. */
function grow(offset: i32, at: i32, pending: i32): i32 {
  const forward = matchForward(old + offset, next + at, min(oldLength - offset, nextLength - at));
  if (forward < word) return 0;
  const back = matchBackward(old + offset, next + at, min(pending, offset));
  store<i32>(MATCH_START, at - back);
  store<i32>(MATCH_FROM, offset - back);
  return back + forward;
}

/** Probes each position from `base` on, once, up to the first match. Returns its length, or 0 if there is none. */
export function findFrom(base: i32, skip: bool): i32 {
  const by = shift;
  const ends = next + word - 1;
  const table = slots;
  const bits = slotBits;
  const offsets = u32(oldLength);
  let hash = lead(next + base);
  for (let at = base, last = nextLength - word; at <= last; at++) {
    hash = roll(hash, ends + at, by);
    const offset = load<u32>(slotOf(hash, table, bits)) ^ tagOf(hash, bits);
    const length = offset - 1 < offsets ? grow(offset, at, at - base) : 0;
    if (length > 0) return length;
    const leap = skip ? (at - base) >> 2 : 0;
    if (leap === 0) continue;
    at += leap;
    if (at < last) hash = lead(next + at + 1);
  }
  return 0;
}
