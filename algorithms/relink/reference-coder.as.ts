/** Codes the new value of a reference: as one of six guesses if it can, and otherwise as a number. */
import { shiftOf, wasInRegion } from "./address-map.as";
import { codeByte, setContexts } from "./byte-model.as";
import { KINDS, Kind } from "./fields.as";
import { get, oldLength, set } from "./files.as";
import { codeFlag, codeFlag4, hashedSlot, reserve, slotAt } from "./flags.as";
import { Numbers, widthOf } from "./numbers.as";
import { field, newOrigin, target, word } from "./references.as";
import { ShiftCache } from "./shift-cache.as";

/** Where a guess comes from, in the order in which they are tried. */
const BY_TARGET: i32 = 0;
const BY_NEIGHBOURS: i32 = 1;
const BY_MAP: i32 = 2;
const UNCHANGED: i32 = 3;
const AS_LAST: i32 = 4;
const AS_EARLIER: i32 = 5;
/** The outcome of a reference has a bit for each guess that was right, or else one of these. */
const WAS_NUMBER: i32 = 64;
const WAS_NO_REFERENCE: i32 = 128;
const NEIGHBOURHOOD_BITS: i32 = 9;
/** A value this close to the first guess is coded as a difference from it. */
const NEAR: i32 = 2048;

const GUESSES = memory.data(32, 16);
/** For each kind: what was added to its last two values. */
const CHANGES = memory.data(8 * KINDS, 16);
const STILL_REFERENCE = reserve(KINDS);
const IS_NEAR = reserve(KINDS);
const differences = new Numbers(KINDS);

let targets = changetype<ShiftCache>(0);
let neighbours = changetype<ShiftCache>(0);
/** The outcomes of the last references, a byte each, with the latest lowest. */
let outcomes: i32 = 0;
let lastFar: i32 = 0;
/** The word in new, once `codeReference` has returned true. */
export let relinked: i32 = 0;

export function startReferences(): void {
  targets = new ShiftCache(max(13, widthOf(oldLength) - 9));
  neighbours = new ShiftCache(12);
  memory.fill(CHANGES, 0, 8 * KINDS);
  outcomes = lastFar = 0;
}

/** Returns a bit for each guess that there is. */
function makeGuesses(): i32 {
  const value = inline.always(field.read(word));
  inline.always(targets.find(target));
  inline.always(neighbours.find(target >> NEIGHBOURHOOD_BITS));
  const mapped = field.valueFor(target + shiftOf(target), newOrigin);
  const byCaches = i32x4(
    field.valueFor(target + targets.shift, newOrigin),
    field.valueFor(target + neighbours.shift, newOrigin),
    mapped,
    value,
  );
  const byChanges = v128.and(
    i32x4.add(v128.load64_zero(CHANGES + 8 * field.kind), i32x4.splat(value)),
    i32x4.splat(field.mask),
  );
  v128.store(GUESSES, byCaches);
  v128.store(GUESSES, byChanges, 16);
  return 63 - i32(targets.confidence === 0) - 2 * i32(neighbours.confidence === 0);
}

function guessesEqualTo(value: i32): i32 {
  const wanted = i32x4.splat(value);
  return (
    i32x4.bitmask(i32x4.eq(v128.load(GUESSES), wanted)) | (i32x4.bitmask(i32x4.eq(v128.load(GUESSES, 16), wanted)) << 4)
  );
}

/** A far value is coded as its target, because popular targets recur. */
function codeFar(guess: i32, value: i32): i32 {
  const origin = newOrigin >> field.scale;
  const absolute = (value + origin) & field.mask;
  const expected = (guess + origin) & field.mask;
  let known = 1;
  for (let at = (field.bits - 1) & -8; at >= 0; at -= 8) {
    const guessed = (expected >>> at) & 255;
    setContexts(
      ~(field.kind + 8 * at),
      ~(field.kind + 8 * known),
      ~(known + (guessed << 24)),
      ~(at + 32 * (lastFar >>> at)),
    );
    known = (known << 8) | codeByte(guessed, 4 + (at >> 3), (absolute >>> at) & 255);
  }
  lastFar = known & field.mask;
  return (known - origin) & field.mask;
}

function codeValue(guess: i32, value: i32, trust: i32): i32 {
  const spare = 32 - field.bits;
  const difference = ((value - guess) << spare) >> spare;
  const isNear =
    field.bits <= 12 ||
    codeFlag(
      slotAt(IS_NEAR, field.kind),
      hashedSlot(trust + 32 * (outcomes & 0xc0c0), 13),
      i32(u32(abs(difference)) < u32(NEAR)),
    ) === 1;
  return isNear ? (guess + differences.codeSigned(field.kind, difference)) & field.mask : codeFar(guess, value);
}

function learn(value: i32, right: i32): void {
  const changes = CHANGES + 8 * field.kind;
  set(changes, AS_EARLIER - AS_LAST, get(changes, 0));
  set(changes, 0, (value - get(GUESSES, UNCHANGED)) & field.mask);
  outcomes = (outcomes << 8) | (right ? right : WAS_NUMBER);
  relinked = inline.always(field.write(word, value));
  // An `adrp` tells only the page. The instruction that completes it tells the rest.
  if (field.kind === Kind.Page) return;
  const shift = inline.always(field.targetOf(value, newOrigin)) - target;
  const mapWasRight = (right & (1 << BY_MAP)) !== 0;
  const neighboursWereRight = (right & (1 << BY_NEIGHBOURS)) !== 0;
  const wasForeseen = mapWasRight && (neighboursWereRight || neighbours.confidence === 0);
  inline.always(targets.learn((right & (1 << BY_TARGET)) !== 0, wasForeseen, shift));
  inline.always(neighbours.learn(neighboursWereRight, mapWasRight, shift));
}

/**
 * Returns false if more than the field has changed, in which case the caller codes the bytes. `before` is the two bytes of old
 * before the reference, and `misses` says which of the last bytes differed from old's.
 */
export function codeReference(actual: i32, before: i32, misses: i32): bool {
  const present = makeGuesses();
  const kind = field.kind;
  const trust = targets.confidence + 4 * neighbours.confidence + 16 * i32(wasInRegion);
  const opcode = field.bits === 8 * field.bytes ? before : field.write(word, 0);
  const value = inline.always(field.read(actual));
  const isReference = inline.always(field.write(word, value)) === actual;
  for (let left = present; left !== 0; ) {
    const guess = get(GUESSES, ctz(left));
    const agreeing = inline.always(guessesEqualTo(guess)) & left;
    const state = agreeing + 64 * i32(left !== present);
    const isRight = codeFlag4(
      hashedSlot(state + 128 * kind + 1024 * trust, 1),
      hashedSlot(state + 128 * (outcomes & 0xffff), 2),
      hashedSlot(opcode ^ ((state & 0x48) << 20), 3 + kind),
      hashedSlot((state & 0x47) + 128 * kind + 1024 * (misses & 15) + 16384 * i32((misses & 0xfff0) !== 0), 11),
      i32(isReference && value === guess),
    );
    if (isRight) {
      learn(guess, agreeing);
      return true;
    }
    left -= agreeing;
  }
  if (
    field.bits < 8 * field.bytes &&
    !codeFlag(slotAt(STILL_REFERENCE, kind), hashedSlot(misses & 255, 12), i32(isReference))
  ) {
    outcomes = (outcomes << 8) | WAS_NO_REFERENCE;
    return false;
  }
  learn(codeValue(get(GUESSES, ctz(present)), value, trust), 0);
  return true;
}
