/** Walks a region of old, and stops at each place that seems to refer to an address. */
import { ARM64_ADRP, Field, OUTSIDE_POINTER, POINTER, TABLE_ENTRY } from "./fields.as";
import { get, needOld, oldBase, oldByte, oldWord, set, WINDOW } from "./files.as";
import {
  arm64Field,
  arm64OffsetField,
  thumbField,
  x86Candidates,
  x86Field,
  xtensaField,
  xtensaLength,
} from "./instructions.as";
import {
  Bank,
  bankOf,
  base,
  hasOffsets,
  isMixed,
  movesByWords,
  newBiasOf,
  oldBiasOf,
  oldCodeEnd,
  oldCodeStart,
  Processor,
  processor,
  segmentOfPlace,
  span,
} from "./layout.as";

/** A word below this is taken for a number, and not for an address. */
const LEAST_ADDRESS: u32 = 4096;
/** How many bytes after an `adrp` the instruction that completes it may come. */
const PAGE_REACH: i32 = 64;
/** How much of old around a place a walk may read. */
const BEHIND: i32 = 4;
const AHEAD: i32 = PAGE_REACH + 20;
/** Further than this from its region's edges, a short branch cannot leave the region. */
const X86_SHORT_REACH: i32 = 132;
const THUMB_SHORT_REACH: i32 = 2056;

/** The reference that was last found: its field, its word in old, the origin of the field in each file, and its target in old. */
export let field: Field = POINTER;
export let word: i32 = 0;
export let oldOrigin: i32 = 0;
export let newOrigin: i32 = 0;
export let target: i32 = 0;

let regionStart: i32 = 0;
let regionEnd: i32 = 0;
/** How much later the region lies in new. */
export let shift: i32 = 0;
/** Where the next Xtensa instruction starts. */
let instruction: i32 = 0;
/** For each ARM64 register: how far the `adrp` that last set it reaches, and the page that it got in old and in new. */
const PAGE_ENDS = memory.data(128, 16);
const OLD_PAGES = memory.data(128, 16);
const NEW_PAGES = memory.data(128, 16);

export function enterRegion(start: i32, from: i32, length: i32): void {
  regionStart = instruction = from;
  regionEnd = from + length;
  shift = start - from;
  if (processor === Processor.Arm64) memory.fill(PAGE_ENDS, 0, 128);
}

/** Brings in the next piece of the region, and returns where it ends. How a region is cut has no effect on the patch. */
export function loadPiece(at: i32): i32 {
  const end = min(regionEnd, at + WINDOW - BEHIND - AHEAD);
  needOld(at - BEHIND, end - at + BEHIND + AHEAD);
  return end;
}

function found(kind: Field, whole: i32, inOld: i32, inNew: i32): bool {
  field = kind;
  word = whole & (-1 >>> (32 - 8 * kind.bytes));
  oldOrigin = inOld;
  newOrigin = inNew;
  target = inline.always(kind.targetOf(inline.always(kind.read(whole)), inOld));
  return true;
}

/** A reference whose target is in its own region stays as it is, unless its origin is rounded otherwise in new. */
function isRelative(at: i32, kind: Field, whole: i32): bool {
  const segment = inline.always(segmentOfPlace(at));
  const oldBias = oldBiasOf(segment);
  const moved = shift + newBiasOf(segment) - oldBias;
  inline.always(found(kind, whole, kind.originAt(at + oldBias), kind.originAt(at + oldBias + moved)));
  const staysAsItIs =
    u32(target - oldBias - regionStart) < u32(regionEnd - regionStart) && newOrigin - oldOrigin === moved;
  return u32(target) < span && (!staysAsItIs || kind === ARM64_ADRP);
}

/** In 32-bit x86 code a pointer may be anywhere, so there it must be unmistakable. */
function isPointer(at: i32, isAligned: bool): bool {
  const whole = oldWord(at);
  const bank = bankOf(whole);
  if (bank === Bank.Outside) return isAligned && found(OUTSIDE_POINTER, whole, -base, -base);
  if (bank === Bank.Backward) return isAligned && u32(-whole) > LEAST_ADDRESS && isRelative(at, TABLE_ENTRY, whole);
  if (bank === Bank.Nothing || u32(whole) < LEAST_ADDRESS) return false;
  if (u32(whole - base) < span) return found(POINTER, whole, -base, -base);
  return isAligned && hasOffsets && u32(whole) < span && found(POINTER, whole, 0, 0);
}

function isAlignedPointer(at: i32): bool {
  return (at & 3) === 0 && bankOf(oldWord(at)) !== Bank.Nothing && isPointer(at, true);
}

function nextInData(start: i32, end: i32): i32 {
  for (let at = (start + 3) & -4; at < end; at += 4) if (inline.always(isAlignedPointer(at))) return at;
  return end;
}

function isNearEdge(at: i32, reach: i32): bool {
  return at - regionStart < reach || regionEnd - at < reach;
}

function nextInX86(start: i32, end: i32): i32 {
  const is64 = processor === Processor.X86_64;
  const hasPointers = !is64 || isMixed();
  for (let at = start; at < end; at++) {
    if (!hasPointers && !isNearEdge(at, X86_SHORT_REACH + 16)) {
      const candidates = inline.always(x86Candidates(oldBase + at));
      at += ctz(candidates | 0x8000);
      if (at >= end) break;
      if (candidates === 0) continue;
    }
    const kind = inline.always(x86Field(oldByte(at - 2), oldByte(at - 1), is64));
    if (kind && isRelative(at, kind, oldWord(at))) return at;
    if (hasPointers && bankOf(oldWord(at)) !== Bank.Nothing && (is64 ? isAlignedPointer(at) : isPointer(at, false)))
      return at;
  }
  return end;
}

/** Looks ahead for the low bits of an `adrp`'s target. */
function offsetInPage(start: i32, register: i32): i32 {
  for (let at = start + 4; at <= start + PAGE_REACH; at += 4) {
    const whole = oldWord(at);
    const kind = ((whole >> 5) & 31) === register ? arm64OffsetField(whole) : null;
    if (kind) return kind.targetOf(kind.read(whole), 0);
  }
  return 0;
}

function completesPage(whole: i32): bool {
  const register = (whole >> 5) & 31;
  const kind = arm64OffsetField(whole);
  if (!kind) return false;
  if ((whole & 31) === register) set(PAGE_ENDS, register, 0);
  return found(kind, whole, get(OLD_PAGES, register), get(NEW_PAGES, register));
}

function nextInArm64(start: i32, end: i32): i32 {
  for (let at = (start + 3) & -4; at < end; at += 4) {
    if (isMixed() && isAlignedPointer(at)) return at;
    const whole = oldWord(at);
    const kind = inline.always(arm64Field(whole));
    if (kind ? isRelative(at, kind, whole) : at < get(PAGE_ENDS, (whole >> 5) & 31) && completesPage(whole)) {
      if (kind === ARM64_ADRP) target += offsetInPage(at, whole & 31);
      return at;
    }
  }
  return end;
}

/** Passes over the words that hold neither a pointer nor a call. */
function skipThumb(start: i32, end: i32): i32 {
  const old = oldBase;
  let at = start;
  for (; at < end; at += 4) {
    const whole = load<i32>(old + at);
    if (bankOf(whole) | i32((whole & 0xf800) === 0xf000) | i32(u32(whole) >> 27 === 0x1e)) break;
  }
  return at;
}

function nextInThumb(start: i32, end: i32): i32 {
  const middleEnd = movesByWords && (shift & 3) === 0 ? min(end, regionEnd - THUMB_SHORT_REACH) : 0;
  for (let at = (start + 1) & -2; at < end; at += 2) {
    if ((at & 3) === 0 && at - regionStart >= THUMB_SHORT_REACH) at = skipThumb(at, middleEnd);
    if (at >= end) break;
    if (isMixed() && inline.always(isAlignedPointer(at))) return at;
    const kind = inline.always(thumbField(oldWord(at)));
    if (kind && isRelative(at, kind, oldWord(at))) return at;
  }
  return end;
}

/** Instructions have two or three bytes. A walk that starts out of step soon falls into it. */
function nextInXtensa(start: i32, end: i32): i32 {
  instruction = max(instruction, start);
  for (let at = min(instruction, (start + 3) & -4); at < end; at = min(instruction, (at + 4) & -4)) {
    if (isMixed() && inline.always(isAlignedPointer(at))) return at;
    if (at < instruction) continue;
    const whole = oldWord(at);
    // Zeros pad the space between functions.
    instruction += whole & 0xffff ? xtensaLength(whole) : 1;
    const kind = inline.always(xtensaField(whole));
    if (kind && isRelative(at, kind, whole)) return at;
  }
  return end;
}

function nextInCode(start: i32, end: i32): i32 {
  if (processor === Processor.Arm64) return nextInArm64(start, end);
  if (processor === Processor.Thumb) return nextInThumb(start, end);
  if (processor === Processor.Xtensa) return nextInXtensa(start, end);
  return processor === Processor.Data ? nextInData(start, end) : nextInX86(start, end);
}

/** Returns the place of the first reference from `start` on, or `end`. A whole word of the region must follow a reference. */
export function nextReference(start: i32, end: i32): i32 {
  if (processor === Processor.None) return end;
  const last = min(end, regionEnd - 3);
  for (let at = start; at < last; ) {
    const isBefore = at < oldCodeStart && !isMixed();
    const isWithin = !isBefore && at < oldCodeEnd;
    const edge = isBefore ? min(last, oldCodeStart) : isWithin ? min(last, oldCodeEnd) : last;
    const place = isWithin || isMixed() ? nextInCode(at, edge) : nextInData(at, edge);
    if (place < edge) return place;
    at = edge;
  }
  return end;
}

/** Takes in the word that the last reference has in new. */
export function settleReference(at: i32, settled: i32): void {
  if (field !== ARM64_ADRP) return;
  const register = word & 31;
  set(PAGE_ENDS, register, at + PAGE_REACH + 1);
  set(OLD_PAGES, register, target & -4096);
  set(NEW_PAGES, register, field.targetOf(field.read(settled), newOrigin));
}
