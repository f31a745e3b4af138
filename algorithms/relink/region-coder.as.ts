/**
 * Codes how the regions differ from old. References are predicted. Any other byte is in one of two states:
 *
 * - It is **watched** if a byte shortly before it differed, or if the same three bytes of old have differed before. A flag then
 *   says whether it differs.
 * - Otherwise it is **quiet**, and costs nothing. The patch gives the number of quiet bytes before the next one that differs.
 */
import { makeMap } from "./address-map.as";
import { codeByte, setContexts } from "./byte-model.as";
import { decoding, eighthsSpent } from "./coder.as";
import { copyBytes, copyFromOld, get, newBase, newLength, newWord, oldBase, oldByte, oldWord, set } from "./files.as";
import { codeFlag4, hashedSlot } from "./flags.as";
import { Processor, processor } from "./layout.as";
import { hash } from "./logistic.as";
import { Numbers } from "./numbers.as";
import { codeReference, relinked, startReferences } from "./reference-coder.as";
import { enterRegion, field, loadPiece, nextReference, settleReference, shift } from "./references.as";
import { fromOf, isExact, lengthOf, regionCount, startOf } from "./regions.as";

/** How many bytes are watched after one that differs. */
const WATCHED: i32 = 24;
/** A difference raises the suspicion of its three bytes by so much, up to a limit. Each time that they agree lowers it by 1. */
const SUSPICION_STEP: i32 = 4;
const MAX_SUSPICION: i32 = 15;
const FOR_EVER: i32 = 0x7fffffff;

/** By the hash of three bytes: a byte for their suspicion, and one for the difference that they last had. */
const SUSPECT_BITS: i32 = 15;
const SUSPECTS = memory.data(2 << SUSPECT_BITS, 16);
const stretchLengths = new Numbers(3);

let quietLeft: i32 = 0;
let stretchContext: i32 = 0;
let watchedUntil: i32 = 0;
/** A bit for each of the bytes before `missesAt`, which is set if it differed. The lowest is the latest. */
let misses: i32 = 0;
let missesAt: i32 = 0;
/** Likewise for the last bytes that were under suspicion. */
let suspectMisses: i32 = 0;
let lastDifferences: i32 = 0;
let carry: i32 = 0;

/** The encoder needs each quiet stretch's length before it starts, so it finds them in a rehearsal. */
let rehearsing = false;
let stretches: usize = 0;
let stretchCount: i32 = 0;
/** A rehearsal also notes how many eighths of a bit each byte of new costs. */
let costs: usize = 0;
let costsNoted: i32 = 0;

function noteCost(at: i32): void {
  const cost = max(0, min(255, eighthsSpent() - costsNoted));
  store<u8>(costs + at + shift, cost);
  costsNoted += cost;
}

/** A length is coded plus 1, and 0 says that no quiet byte differs any more. */
function startStretch(): void {
  const coded = rehearsing ? 0 : stretchLengths.code(stretchContext, decoding ? 0 : get(stretches, stretchCount++));
  stretchContext = i32(coded >= 32) + i32(coded >= 256);
  quietLeft = coded === 0 ? FOR_EVER : coded - 1;
}

function endStretch(): void {
  if (rehearsing) set(stretches, stretchCount++, stretchLengths.code(0, FOR_EVER - quietLeft + 1));
  startStretch();
}

function suspectAt(at: i32): usize {
  return SUSPECTS + (usize(hash(oldWord(at - 2) >>> 8, 0) >> (32 - SUSPECT_BITS)) << 1);
}

/** In the decoder, new still equals old here, so only a suspect or `end` stops it. */
function skipQuiet(start: i32, end: i32): i32 {
  const next = newBase + shift;
  let at = start;
  if (decoding) while (at < end && load<u8>(inline.always(suspectAt(at))) === 0) at++;
  else while (at < end && load<u8>(inline.always(suspectAt(at))) === 0 && oldByte(at) === load<u8>(next + at)) at++;
  return at;
}

function missesBefore(at: i32): i32 {
  return at - missesAt < 32 ? misses << (at - missesAt) : 0;
}

function codeDifference(at: i32, suspect: usize, recent: i32): void {
  const suspicion: i32 = load<u8>(suspect);
  const byte = oldByte(at);
  const wasMiss = recent & 1;
  const last = wasMiss ? 256 + 512 * carry + (lastDifferences & 255) : 0;
  const before: i32 = load<u16>(oldBase + at - 2);
  setContexts(
    last + 1024 * (at & 3) + 4096 * (recent & 0x8e),
    byte + 256 * last,
    before + (wasMiss << 16),
    lastDifferences & 0xffff,
  );
  const guess = suspicion > 0 ? i32(load<u8>(suspect, 1)) : (lastDifferences >> (8 * wasMiss)) & 255;
  const guessKind = suspicion > SUSPICION_STEP ? 3 : suspicion > 0 ? 2 : wasMiss;
  const difference = codeByte(guess, guessKind, (i32(load<u8>(newBase + at + shift)) - byte) & 255);
  store<u8>(newBase + at + shift, byte + difference);
  carry = (byte + difference) >> 8;
  lastDifferences = (lastDifferences << 8) | difference;
  store<u8>(suspect, min(MAX_SUSPICION, suspicion + SUSPICION_STEP));
  store<u8>(suspect, difference, 1);
  misses = (recent << 1) | 1;
  missesAt = at + 1;
  watchedUntil = at + 1 + WATCHED;
}

function codeWatched(at: i32, suspect: usize): void {
  const suspicion: i32 = load<u8>(suspect);
  const recent = missesBefore(at);
  const wasMiss = recent & 1;
  const differs = codeFlag4(
    hashedSlot((recent & 0x88008f) + 16 * min(7, ctz(recent) >> 2) + 256 * (at & 3), 20),
    hashedSlot(suspicion + 16 * (recent & 3) + 64 * i32(recent !== 0) + 128 * (suspectMisses & 7), 21),
    hashedSlot(i32(load<u16>(oldBase + at - 2)) + (wasMiss << 16), 22),
    hashedSlot(oldByte(at) + (wasMiss ? 256 + 512 * carry : 1024 * oldByte(at + 1)), 23),
    i32(load<u8>(newBase + at + shift) !== oldByte(at)),
  );
  if (suspicion > 0) suspectMisses = (suspectMisses << 1) | differs;
  if (differs) codeDifference(at, suspect, recent);
  else if (suspicion > 0) store<u8>(suspect, suspicion - 1);
}

function codeBytes(start: i32, end: i32): void {
  for (let at = start; at < end; at++) {
    if (at >= watchedUntil) {
      const stop = inline.always(skipQuiet(at, at + min(end - at, quietLeft)));
      quietLeft -= stop - at;
      at = stop;
      if (at === end) return;
    }
    const suspect = inline.always(suspectAt(at));
    if (at < watchedUntil || load<u8>(suspect) > 0) inline.always(codeWatched(at, suspect));
    else {
      codeDifference(at, suspect, missesBefore(at));
      endStretch();
    }
    if (rehearsing) noteCost(at);
  }
}

/** Returns the place after the reference. */
function relinkAt(at: i32): i32 {
  const end = at + field.bytes;
  const whole = newWord(at + shift);
  const own = -1 >>> (32 - 8 * field.bytes);
  if (codeReference(whole & own, load<u16>(oldBase + at - 2), missesBefore(at))) {
    store<i32>(newBase + at + shift, (whole & ~own) | relinked);
    settleReference(at, relinked);
    if (watchedUntil > at) watchedUntil += field.bytes;
    if (rehearsing) noteCost(at);
  } else {
    watchedUntil = max(watchedUntil, end);
    codeBytes(at, end);
  }
  return end;
}

function codeRegion(start: i32, from: i32, length: i32): void {
  watchedUntil = misses = 0;
  missesAt = from;
  enterRegion(start, from, length);
  for (let at = from; at < from + length; ) {
    const end = loadPiece(at);
    // A reference may reach past the piece.
    if (decoding) copyBytes(newBase + at + shift, oldBase + at, min(end + 3, from + length) - at);
    while (at < end) {
      const reference = nextReference(at, end);
      codeBytes(at, reference);
      at = reference < end ? relinkAt(reference) : end;
    }
  }
}

export function codeRegions(): void {
  if (!decoding) memory.fill(SUSPECTS, 0, 2 << SUSPECT_BITS);
  stretchCount = stretchContext = suspectMisses = lastDifferences = carry = 0;
  let hasStarted = false;
  for (let region = 0; region < regionCount; region++) {
    if (isExact(region)) {
      if (decoding) copyFromOld(startOf(region), fromOf(region), lengthOf(region));
      continue;
    }
    if (!hasStarted) {
      if (processor !== Processor.None) {
        makeMap();
        startReferences();
      }
      startStretch();
      hasStarted = true;
    }
    codeRegion(startOf(region), fromOf(region), lengthOf(region));
  }
}

/** Codes the regions into a body that will be thrown away. Returns where the costs are. */
export function rehearseRegions(): usize {
  if (costs === 0) costs = heap.alloc(newLength);
  else memory.fill(costs, 0, newLength);
  // Within a region, a quiet byte comes only after all those that the last difference made watched.
  stretches = heap.alloc(4 * (newLength / WATCHED + regionCount + 1));
  costsNoted = eighthsSpent();
  rehearsing = true;
  codeRegions();
  rehearsing = false;
  return costs;
}
