/**
 * One pass over new, the same in both directions. Each byte is settled by the cheapest of four steps that applies:
 *
 * 1. A **copy** takes a long exact match whole. One is offered after 32 hits in a row.
 * 2. A **hit** is one decision: that the leading guess (`guesses.as.ts`) is right. It is asked only if that is likely.
 * 3. A **jump** moves the alignment to a place that the encoder chose by looking ahead.
 * 4. A **literal** is coded bit by bit, from contexts, guesses and moved addresses.
 *
 * An instance serves one patch, so all its memory starts as zeros. The constants were tuned together, on `standard` and
 * on `bench/unseen.json`. All but those of `lookahead.as.ts` are part of the format.
 */
import { advanceAddresses, openField } from "./addresses.as";
import { decoding, finishReading, finishWriting, overran, startReading } from "./coder.as";
import { makeCounters } from "./counters.as";
import { advanceGuesses, chooseLeader, home, leader, moveHome, SETTLED, skipGuesses, startGuesses } from "./guesses.as";
import { codeHit } from "./hits.as";
import { codeWhere, codeWhether } from "./jumps.as";
import { codeLiteral } from "./literals.as";
import { chooseCopy, chooseJump, trueByte } from "./lookahead.as";
import { codeBit, Numbers } from "./numbers.as";
import { remember } from "./places.as";
import { newEnd, newStart, oldStart } from "./text.as";
import { catchUp, train } from "./training.as";

export { makeStream } from "./coder.as";
export { makePlan, makeTruth } from "./lookahead.as";
export { makeText } from "./text.as";

/** The chance, out of 65,536, above which a hit is asked. Below it a literal, which hears every guess, is shorter. */
const LIKELY = 58000;
/** Further into a run than this, a place is only a second copy of one that is indexed already. */
const INDEXED_RUN = 64;

const copies = makeCounters(1);
const copyLengths = new Numbers();

let at: usize = 0;
/** The hits in a row, and the literals in a row. */
let streak = 0;
let spell = 0;
let damaged = false;

function put(byte: i32): void {
  store<u8>(at, byte);
  advanceAddresses(at);
  advanceGuesses(at);
  if (leader.run < INDEXED_RUN) remember(at);
  at++;
}

/** The source may overlap what is written, as in a run. */
function copy(length: i32): void {
  const from = leader.from;
  for (let done = 0; done < length; ) {
    const step = min(length - done, i32(at + done - from));
    memory.copy(at + done, from, step);
    done += step;
  }
  skipGuesses(at, length);
  at += length;
}

/** A length of 0 stands for all that is left. */
function offerCopy(effort: i32): bool {
  const left = i32(newEnd - at);
  const wanted = decoding ? 0 : chooseCopy(at, leader.from, effort);
  if (!codeBit(copies, i32(wanted > 0))) return false;
  const length = copyLengths.code(wanted === left ? 0 : wanted);
  if (length > left) damaged = true;
  else copy(length === 0 ? left : length);
  return true;
}

function jump(to: usize): void {
  if (to < oldStart || to >= newStart) {
    damaged = true;
    return;
  }
  moveHome(to, ~0, at);
  put(home.byte());
  spell = 0;
}

/** `missed` says that the leader's byte is known to be wrong. */
function jumpOrLiteral(missed: i32): void {
  const wanted: usize = decoding ? 0 : chooseJump(at);
  streak = 0;
  if (codeWhether(at, missed, spell, wanted !== 0)) {
    jump(codeWhere(at, missed, wanted));
    return;
  }
  catchUp(at);
  openField(at);
  put(codeLiteral(at, decoding ? 0 : trueByte(at), missed ? leader.byte() : -1, false));
  spell++;
}

function codeByte(): void {
  chooseLeader(at);
  const likely = leader.run >= SETTLED || leader.chance() > LIKELY;
  if (likely && codeHit(at, !decoding && leader.byte() === trueByte(at))) {
    put(leader.byte());
    streak++;
    spell = 0;
  } else jumpOrLiteral(i32(likely));
}

function codeNew(effort: i32): void {
  train(effort);
  startGuesses();
  at = newStart;
  streak = home.run;
  while (at < newEnd && !damaged && !overran()) {
    if (streak !== SETTLED || !offerCopy(effort)) codeByte();
    else if (at < newEnd && !damaged) jumpOrLiteral(1);
  }
}

/** Returns the stream's length, which is past its room if it did not fit. */
export function encode(effort: i32): i32 {
  codeNew(effort);
  return finishWriting();
}

export function decode(effort: i32): bool {
  startReading();
  codeNew(effort);
  return at === newEnd && !damaged && finishReading();
}
