/** The kernel's copy of the layout. `layout.ts` says what its parts mean, and codes them. */
import { get, oldLength, set } from "./files.as";

export enum Processor {
  None = 0,
  Data = 1,
  X86_64 = 2,
  X86 = 3,
  Arm64 = 4,
  Thumb = 5,
  Xtensa = 6,
}

/** What a word may be, going by its high half. */
export enum Bank {
  Nothing = 0,
  InFile = 1,
  Outside = 2,
  Backward = 3,
}

export let processor: Processor = Processor.None;
export let oldCodeStart: i32 = 0;
export let oldCodeEnd: i32 = 0;
export let newCodeStart: i32 = 0;
export let newCodeEnd: i32 = 0;
export let base: i32 = 0;
export let hasOffsets = false;
/** Addresses from here on lie outside the program. */
export let span: u32 = 0;
/** Whether every segment moves by a multiple of 4. */
export let movesByWords = true;

const SEGMENTS = memory.data(12 * 16, 16);
let segmentCount: i32 = 0;
const BANKS = memory.data(65536, 16);
let hasBanks = false;

export function clearLayout(): void {
  segmentCount = 0;
  movesByWords = true;
  if (hasBanks) memory.fill(BANKS, 0, 65536);
}

export function addSegment(start: i32, oldBias: i32, newBias: i32): void {
  set(SEGMENTS, 3 * segmentCount, start);
  set(SEGMENTS, 3 * segmentCount + 1, oldBias);
  set(SEGMENTS, 3 * segmentCount++ + 2, newBias);
  if ((newBias - oldBias) & 3) movesByWords = false;
}

export function setCode(oldStart: i32, oldEnd: i32, newStart: i32, newEnd: i32): void {
  oldCodeStart = oldStart;
  oldCodeEnd = oldEnd;
  newCodeStart = newStart;
  newCodeEnd = newEnd;
}

/** It comes after the segments and the code. */
export function setProcessor(chosen: Processor, loadAddress: i32, offsets: bool): void {
  processor = chosen;
  base = loadAddress;
  hasOffsets = offsets;
  if (chosen === Processor.None) return;
  const size = min(1 << 29, max(0, oldLength + oldBiasOf(segmentCount - 1)));
  // A file with headers may have data past its end, which is zeroed when it is loaded.
  span = isMixed() ? size : size + (size >> 2);
  for (let half: u32 = 0; half <= span >> 16; half++) {
    if (!isMixed()) store<u8>(BANKS + 0xffff - half, Bank.Backward);
    if (hasOffsets) store<u8>(BANKS + half, Bank.InFile);
  }
  for (let half: u32 = 0; half <= (u32(base & 0xffff) + span) >> 16; half++)
    store<u8>(BANKS + (((base >> 16) + half) & 0xffff), Bank.InFile);
  hasBanks = true;
}

/** It comes after the processor. */
export function addBank(half: i32): void {
  store<u8>(BANKS + half, Bank.Outside);
}

/** Whether code and data may both be anywhere. */
export function isMixed(): bool {
  return oldCodeEnd === 0;
}

export function bankOf(word: i32): Bank {
  return load<u8>(BANKS + (word >>> 16));
}

export function oldBiasOf(segment: i32): i32 {
  return get(SEGMENTS, 3 * segment + 1);
}

export function newBiasOf(segment: i32): i32 {
  return get(SEGMENTS, 3 * segment + 2);
}

export function segmentOfPlace(place: i32): i32 {
  let segment = segmentCount - 1;
  while (segment > 0 && get(SEGMENTS, 3 * segment) > place) segment--;
  return segment;
}

export function segmentOfAddress(address: i32): i32 {
  let segment = segmentCount - 1;
  while (segment > 0 && get(SEGMENTS, 3 * segment) + oldBiasOf(segment) > address) segment--;
  return segment;
}
