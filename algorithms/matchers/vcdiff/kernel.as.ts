/** The search of the vcdiff matcher, in AssemblyScript. An address counts through old and then new. */
import { equalAfter, equalBefore, matchBackward, matchForward } from "../extend.as";
import { addToNew, firstInOld, nextInNew, nextInOld, sampleOf, tagOf } from "./chains.as";

export { clearNew, indexOld } from "./chains.as";

/** The kinds of edit, as in edit-script.ts. */
const COPY = 1;
const COPY_NEW = 2;
const RUN = 3;
/** Where `findFrom` leaves its edit. */
const EDIT_KIND: usize = 0;
const EDIT_FROM: usize = 4;
const EDIT_START: usize = 8;
const EDIT_REACH: usize = 12;
/** Four recent addresses, as the format's near cache will hold them. */
const NEAR: usize = 16;
const PREFETCHED: usize = 32;

/** Each position needs this many bytes ahead to be hashed. */
const LOOKAHEAD = 8;
/** From this length on, a copy from old is taken as a sign of where the two files line up. */
const LONG_COPY = 16;
/** For this many positions after a copy, this many bytes of old past its end are searched directly. */
const RESYNC_TRIES = 2;
const RESYNC_REACH = 32;
const MIN_MATCH = 4;
const LONG_LITERALS = 256;
/** How far a copy may reach back over edits that are already made. */
const MAX_RETRACT = 1024;

let old: usize = 0;
let oldLength: i32 = 0;
let next: usize = 0;
let step: i32 = 0;
let oldDepth: i32 = 0;
let newDepth: i32 = 0;
let enough: i32 = 0;
let windowStart: i32 = 0;
let windowEnd: i32 = 0;
/** The best edit so far: its length, and the bytes that it saves. */
let bestLength: i32 = 0;
let bestGain: i32 = 0;
let nearCursor: i32 = 0;
/** Offset in old minus position in new, for the last two long copies. */
let alignment: i32 = 0;
let earlierAlignment: i32 = 0;
/** Where in old the last long copy ended. */
let resumeAt: i32 = 0;

function varintSize(value: i32): i32 {
  // 37 / 256 stands for a seventh.
  return ((38 - clz(value | 1)) * 37) >> 8;
}

function offer(kind: i32, from: i32, start: i32, length: i32, gain: i32): void {
  if (gain <= bestGain) return;
  store<i32>(EDIT_KIND, kind);
  store<i32>(EDIT_FROM, from);
  store<i32>(EDIT_START, start);
  bestLength = length;
  bestGain = gain;
}

/** The least distance up from a near address. Taken as unsigned, one that lies above is far. */
function nearDistance(address: i32): u32 {
  const all = i32x4.sub(i32x4.splat(address), v128.load(NEAR));
  const two = i32x4.min_u(all, i32x4.shuffle(all, all, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_u(two, i32x4.shuffle(two, two, 1, 0, 3, 2)), 0);
}

function offerCopy(kind: i32, from: i32, start: i32, length: i32): void {
  const address = from + (kind === COPY ? 0 : oldLength);
  const value = min<u32>(min(address, oldLength + start - address), nearDistance(address));
  // An opcode holds a length of 4 to 18.
  const lengthBytes = varintSize(length) & -i32(u32(length - 4) > 14);
  offer(kind, from, start, length, length - 1 - lengthBytes - varintSize(value));
}

/** Extends a candidate, back by at most `reach` and forward by at most `room`. */
function weigh(kind: i32, from: i32, at: i32, reach: i32, room: i32): void {
  const source = (kind === COPY ? old : next) + from;
  let back = min(equalBefore(source, next + at), reach);
  if (back === 16) back = matchBackward(source, next + at, reach);
  const first = equalAfter(source, next + at);
  let forward = min(first + (equalAfter(source + 16, next + at + 16) & -(first >> 4)), room);
  if (forward === 32) forward += matchForward(source + 32, next + at + 32, room - 32);
  if (back + forward - 2 > bestGain) offerCopy(kind, from - back, at - back, back + forward);
}

function weighOld(from: i32, at: i32, pending: i32): void {
  weigh(COPY, from, at, min(pending, from), min(oldLength - from, windowEnd - at));
}

function tryOld(from: i32, at: i32, word: u32, pending: i32): void {
  if (from >= 0 && from <= oldLength - MIN_MATCH && load<u32>(old + from) === word) weighOld(from, at, pending);
}

function tryRun(at: i32): void {
  const length = 1 + matchForward(next + at, next + at + 1, windowEnd - at - 1);
  offer(RUN, 0, at, length, length - 2 - varintSize(length));
}

/** One bit for each of 16 places from `source` on that has the first, the fourth and the eighth byte of `target`. */
function likelyPlaces(source: usize, target: usize): i32 {
  const first = i8x16.eq(v128.load(source), v128.load_splat<u8>(target));
  const fourth = i8x16.eq(v128.load(source, 3), v128.load_splat<u8>(target, 3));
  return i8x16.bitmask(
    v128.and(v128.and(first, fourth), i8x16.eq(v128.load(source, 7), v128.load_splat<u8>(target, 7))),
  );
}

/** After a short insert or delete, old goes on just past the end of the last long copy. */
function resync(at: i32, pending: i32): void {
  const end = min(resumeAt + RESYNC_REACH, oldLength - LOOKAHEAD);
  if (resumeAt > end) return;
  const source = old + resumeAt;
  const likely = u32(likelyPlaces(source, next + at) | (likelyPlaces(source + 16, next + at) << 16));
  for (let places = u64(likely) | (u64(1) << RESYNC_REACH); places !== 0; places &= places - 1) {
    const from = resumeAt + i32(ctz(places));
    if (from <= end && load<u64>(old + from) === load<u64>(next + at)) weighOld(from, at, pending);
  }
}

function tryOldChain(entry: u32, at: i32, word: u32, pending: i32): void {
  const tag = tagOf(word);
  for (let left = oldDepth; entry !== 0 && left > 0; left--) {
    const sample = sampleOf(entry, tag);
    entry = left > 1 ? nextInOld(entry) : 0;
    if (sample >= 0 && load<u32>(old + sample * step) === word) weighOld(sample * step, at, pending);
  }
}

function tryNewChain(link: i32, at: i32, word: u32, pending: i32): void {
  for (let left = newDepth; link > windowStart && left > 0; left--) {
    const from = link - 1;
    link = nextInNew(from, at);
    if (load<u32>(next + from) === word) weigh(COPY_NEW, from, at, min(pending, from - windowStart), windowEnd - at);
  }
}

/** Looks for an edit at `at` that saves more than the best so far. The `pending` bytes before it are not yet covered. */
function improve(at: i32, pending: i32): void {
  const word = load<u32>(next + at);
  const link = addToNew(word, at);
  // Reading the next position's head now hides its cache miss behind this position's work.
  store<u32>(PREFETCHED, firstInOld(next + at + 1));
  const entry = firstInOld(next + at);
  if (word === rotl(word, 8)) tryRun(at);
  tryOld(at + alignment, at, word, pending);
  if (earlierAlignment !== alignment) tryOld(at + earlierAlignment, at, word, pending);
  if (pending < RESYNC_TRIES) resync(at, pending);
  if (bestLength >= enough) return;
  tryOldChain(entry, at, word, pending);
  tryNewChain(link, at, word, pending);
}

/** Learns from the best edit, which was chosen with the positions before `at` searched. */
function settle(at: i32): void {
  const kind = load<i32>(EDIT_KIND);
  const from = load<i32>(EDIT_FROM);
  const start = load<i32>(EDIT_START);
  const reach =
    kind === RUN ? 0 : min(min(MAX_RETRACT, start - windowStart), kind === COPY ? from : from - windowStart);
  store<i32>(EDIT_REACH, matchBackward((kind === COPY ? old : next) + from, next + start, reach));
  if (kind === COPY && bestLength >= LONG_COPY) {
    if (from - start !== alignment) earlierAlignment = alignment;
    alignment = from - start;
    resumeAt = from + bestLength;
  }
  // The inside of a long copy can be found where it came from, so only a short one is indexed.
  if (start + bestLength - at >= enough) return;
  for (const end = min(start + bestLength, windowEnd - LOOKAHEAD); at < end; at++) addToNew(load<u32>(next + at), at);
}

export function setFiles(oldAt: usize, oldBytes: i32, nextAt: usize): void {
  old = oldAt;
  oldLength = oldBytes;
  next = nextAt;
  nearCursor = 0;
  alignment = 0;
  earlierAlignment = 0;
  resumeAt = 0;
  memory.fill(NEAR, 0, 16);
}

export function setLevel(sampleStep: i32, mostInOld: i32, mostInNew: i32, longEnough: i32): void {
  step = sampleStep;
  oldDepth = mostInOld;
  newDepth = mostInNew;
  enough = longEnough;
}

export function setWindow(start: i32, end: i32): void {
  windowStart = start;
  windowEnd = end;
}

export function rememberAddress(address: i32): void {
  store<i32>(4 * (nearCursor++ & 3), address, NEAR);
}

/** Finds the window's next edit from `base` on. Returns its length, or 0 if there is none. */
export function findFrom(base: i32): i32 {
  const last = windowEnd - LOOKAHEAD;
  let at = base;
  bestLength = 0;
  // Lazy matching: once there is an edit, go on for as long as the next position does better.
  while (at <= last) {
    // A copy inside a long row of literals must also pay for the opcode and length of the row's second part.
    if (bestLength === 0) bestGain = at - base >= LONG_LITERALS ? 4 : 0;
    const gain = bestGain;
    improve(at, at - base);
    at++;
    if (bestLength >= enough || (bestLength > 0 && bestGain === gain)) break;
  }
  if (bestLength > 0) settle(at);
  return bestLength;
}
