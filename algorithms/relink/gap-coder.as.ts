/**
 * Codes the gaps between regions as literals and exact copies, much as LZMA does. A copy comes from one sequence: old, followed
 * by new. Its distance is how far back in that sequence it starts.
 */
import { bytePrice, codeByte, forgetBytes, setContexts, trainByte } from "./byte-model.as";
import { codePlain, decoding } from "./coder.as";
import { copyBytes, copyFromOld, get, needOld, newBase, oldLength, set } from "./files.as";
import { codeFlag, flagPrice, reserve, slotAt } from "./flags.as";
import { reportDamage } from "./host.as";
import { Processor, processor } from "./layout.as";
import { Numbers, Symbols } from "./numbers.as";
import { fromOf, gapEnd, gapStart, lengthOf, regionCount } from "./regions.as";

/** A step's source is a literal, the rank of a recent distance, a file for a new distance, or bytes that are stored as they are. */
export const LITERAL: i32 = -1;
export const REPEATS: i32 = 4;
export const FROM_NEW: i32 = 4;
export const FROM_OLD: i32 = 5;
export const STORED: i32 = 6;
export const SOURCE_BITS: i32 = 3;
/** The state is the last two steps, two bits each: 0 for a literal, 1 for a repeat, 2 for another step, 3 for a region. */
export const STATES: i32 = 16;
const AFTER_REGION: i32 = 15;
export const LENGTH_CONTEXTS: i32 = 5;
const TRAINING_BLOCK: i32 = 64;

export const sources = new Symbols(SOURCE_BITS, STATES);
export const lengths = new Numbers(LENGTH_CONTEXTS);
/** With context 0, a distance in new. With 1, an offset from `home`. */
export const addresses = new Numbers(2);
const BY_STATE = reserve(4 * STATES);
const BY_BYTE = reserve(512);
/** The recent distances, latest first. */
export const RECENT = memory.data(4 * REPEATS, 16);

/** The place in new, and the end of the open gap. */
export let at: i32 = 0;
export let end: i32 = 0;
/** Where the region before the gap ended in old. */
export let home: i32 = 0;
export let state: i32 = 0;
/** Keeps the bits of a place that tell its part of an instruction. */
let phaseMask: i32 = 0;
/** Before each gap, the literals' model learns from so many blocks of old on each side of `home`, but from each only once. */
let trainingBlocks: i32 = 0;
let trained: usize = 0;

export function startGaps(trainingLevel: i32): void {
  forgetBytes();
  phaseMask = processor === Processor.Arm64 ? 3 : i32(processor === Processor.Thumb);
  trainingBlocks = (1 << trainingLevel) >> 1;
  trained = heap.alloc(oldLength / TRAINING_BLOCK / 8 + 1);
  v128.store(RECENT, i32x4.splat(1));
}

export function stateAfter(before: i32, source: i32): i32 {
  return ((before << 2) & 12) | (i32(source >= 0) + i32(source >= REPEATS));
}

/** Lengths are modelled apart for the latest distance, the other recent ones, new, old and stored bytes. */
export function lengthContext(source: i32): i32 {
  return source < REPEATS ? i32(source > 0) : source - 2;
}

/** Puts a distance first among the recent ones. It replaces the one that `source` names, or else the oldest. */
export function promote(recent: usize, source: i32, distance: i32): void {
  for (let rank = min(source, REPEATS - 1); rank > 0; rank--) set(recent, rank, get(recent, rank - 1));
  set(recent, 0, distance);
}

/** `before` is the four bytes before the literal, with the latest highest. */
function setLiteralContexts(before: i32, place: i32): void {
  const phase = place & phaseMask;
  const one = (before >>> 24) + 256 * phase;
  const two = (before >>> 16) + 65536 * phase;
  if (processor === Processor.None) setContexts(0, one, two, before >>> 8);
  else setContexts((place & 3) + 4 * (before & 255), one, two, ((before >> 16) & 255) + 256 * phase);
}

function train(): void {
  const middle = home / TRAINING_BLOCK;
  const last = min(oldLength / TRAINING_BLOCK, middle + trainingBlocks);
  for (let block = max(0, middle - trainingBlocks); block < last; block++) {
    const marks: i32 = load<u8>(trained + (block >> 3));
    if (marks & (1 << (block & 7))) continue;
    store<u8>(trained + (block >> 3), marks | (1 << (block & 7)));
    const first = needOld(block * TRAINING_BLOCK - 4, TRAINING_BLOCK + 4);
    for (let i = 0; i < TRAINING_BLOCK; i++) {
      setLiteralContexts(load<i32>(first + i), i);
      trainByte(load<u8>(first + i, 4));
    }
  }
}

/** Returns false if the gap is empty. The distances of the regions on each side of it become recent. */
export function openGap(gap: i32): bool {
  at = gapStart(gap);
  end = gapEnd(gap);
  if (at === end) return false;
  home = gap === 0 ? 0 : fromOf(gap - 1) + lengthOf(gap - 1);
  state = AFTER_REGION;
  if (gap < regionCount) promote(RECENT, FROM_OLD, oldLength + end - fromOf(gap));
  promote(RECENT, FROM_OLD, max(1, oldLength + at - home));
  train();
  return true;
}

function stateSlot(place: i32, before: i32): usize {
  return slotAt(BY_STATE, 4 * before + (place & phaseMask));
}

function byteSlot(place: i32, before: i32): usize {
  return slotAt(BY_BYTE, i32(load<u8>(newBase + place - 1)) + 256 * i32((before & 3) === 0));
}

function guessAt(place: i32, distance: i32): i32 {
  const from = place - distance;
  if (from >= 0) return load<u8>(newBase + from);
  return oldLength + from < 0 ? 0 : load<u8>(needOld(oldLength + from, 1));
}

/** Just after a copy, the guess is the byte that ended it, and so is wrong. After one literal it is often right. */
function guessKind(before: i32): i32 {
  return (before & 3) + 4 * i32(before >> 2 === 0);
}

export function copyPrice(place: i32, before: i32): i32 {
  return flagPrice(stateSlot(place, before), byteSlot(place, before), 1);
}

export function literalPrice(place: i32, before: i32, distance: i32): i32 {
  setLiteralContexts(load<i32>(newBase + place - 4), place);
  const price = bytePrice(guessAt(place, distance), guessKind(before), load<u8>(newBase + place));
  return price + flagPrice(stateSlot(place, before), byteSlot(place, before), 0);
}

/** `from` is a place in new, or if it is negative, a place in old counted from its end. */
function copy(from: i32, length: i32): void {
  if (from < 0) copyFromOld(at, oldLength + from, length);
  else if (at - from >= length) copyBytes(newBase + at, newBase + from, length);
  else for (let i = 0; i < length; i++) store<u8>(newBase + at + i, load<u8>(newBase + from + i));
}

/** A length is coded less 1, and 0 stands for the rest of the gap. */
function codeLength(source: i32, given: i32): i32 {
  const left = end - at;
  const coded = lengths.code(lengthContext(source), given === left ? 0 : given - 1);
  if (coded >= left) reportDamage();
  return coded === 0 ? left : coded + 1;
}

function codeCopy(source: i32, givenDistance: i32, givenLength: i32): void {
  let distance = 0;
  const toHome = oldLength + at - home;
  if (source < REPEATS) distance = get(RECENT, source);
  else if (source === FROM_NEW) distance = addresses.code(0, givenDistance);
  else if (source === FROM_OLD) distance = toHome - addresses.codeSigned(1, toHome - givenDistance);
  const length = codeLength(source, givenLength);
  const from = at - distance;
  if (distance < 1 || from < -oldLength || (from < 0 && from + length > 0)) reportDamage();
  if (decoding) copy(from, length);
  promote(RECENT, source, distance);
  at += length;
}

function codeStored(givenLength: i32): void {
  for (const last = at + codeLength(STORED, givenLength); at < last; at++)
    store<u8>(newBase + at, codePlain(8, load<u8>(newBase + at)));
}

/** Codes one literal, copy or run of stored bytes. The decoder's arguments are ignored. */
export function codeStep(source: i32, distance: i32, length: i32): void {
  if (codeFlag(stateSlot(at, state), byteSlot(at, state), i32(source !== LITERAL))) {
    const coded = sources.code(state, SOURCE_BITS, source);
    if (coded === STORED) codeStored(length);
    else codeCopy(coded, distance, length);
    state = stateAfter(state, coded);
    return;
  }
  inline.always(setLiteralContexts(load<i32>(newBase + at - 4), at));
  store<u8>(
    newBase + at,
    codeByte(inline.always(guessAt(at, get(RECENT, 0))), guessKind(state), load<u8>(newBase + at)),
  );
  state = stateAfter(state, LITERAL);
  at++;
}

export function decodeGaps(trainingLevel: i32): void {
  startGaps(trainingLevel);
  for (let gap = 0; gap <= regionCount; gap++) if (openGap(gap)) while (at < end) codeStep(0, 0, 0);
}
