/** A byte that no guess has settled, coded a bit at a time from its contexts, the guesses and the address rules. */
import { CONFIDENCES, confidenceIn, expectedByte, inField, placeInField, RULES } from "./addresses.as";
import { code } from "./coder.as";
import { CONTEXTS, KEYS, ORDERS, PLAIN_CONTEXTS, setGuessContexts, setPlainContexts } from "./contexts.as";
import { counterAt, makeCounters, presume } from "./counters.as";
import { Guess, RECORDS } from "./guess.as";
import { GUESSES, home, latest, leader, longest, near } from "./guesses.as";
import { bucketOf, firstChoice, HISTORIES, makeHistories, record } from "./histories.as";
import { ONE } from "./logistic.as";
import { Mixer } from "./mixer.as";
import { byteAt } from "./text.as";

/** Guesses and rules each name a whole byte, and count only while the bits so far agree with it. */
const VOTERS = GUESSES + RULES;
const STANDINGS = 2 * RECORDS + 8;
/** While the bits so far are those of a byte that is ruled out, its next bit is a lure. There is none, a 0 or a 1. */
const LURES = 3;
const BUCKETS = memory.data(4 * CONTEXTS, 4);
/** Each voter's byte with a 1 before it, or 0; and the counters for its standing. */
const VOTES = memory.data(4 * VOTERS, 4);
const VOTE_COUNTERS = memory.data(4 * VOTERS, 4);
const SCRATCH = memory.data(4, 4);

let byHistory: usize = 0;
let byStanding: usize = 0;
let mixer = changetype<Mixer>(0);

export function makeLiterals(bits: i32): void {
  makeHistories(bits);
  byHistory = makeCounters(CONTEXTS * LURES * HISTORIES);
  for (let i = 0; i < CONTEXTS * LURES * HISTORIES; i++) {
    const zeros = i & 15;
    const ones = (i >> 4) & 15;
    presume(counterAt(byHistory, i), (ONE * (5 * ones + 2)) / (5 * (zeros + ones) + 4), 4);
  }
  byStanding = makeCounters(VOTERS * STANDINGS * 4, ONE / 2, 1);
  mixer = new Mixer(CONTEXTS + VOTERS, 256, 24, 192, 512);
}

function findBuckets(contexts: i32, prefix: i32): void {
  // WebAssembly has no prefetch, but loads that wait on no branch overlap their cache misses.
  let sum = 0;
  for (let i = 0; i < contexts; i++) sum += load<u8>(firstChoice(keyOf(i, prefix)));
  store<i32>(SCRATCH, sum);
  for (let i = 0; i < contexts; i++) store<usize>(BUCKETS + 4 * i, bucketOf(keyOf(i, prefix)));
}

function keyOf(context: i32, prefix: i32): u32 {
  return load<u32>(KEYS + 4 * context) + u32(prefix) * 0x9e3779b1;
}

function historyOf(context: i32, node: i32): usize {
  return load<usize>(BUCKETS + 4 * context) + node;
}

function studyNibble(prefix: i32, nibble: i32): void {
  findBuckets(PLAIN_CONTEXTS, prefix);
  const path = nibble | 16;
  for (let i = 0; i < PLAIN_CONTEXTS; i++) {
    const bucket = historyOf(i, 0);
    record(bucket + 1, (path >> 3) & 1);
    record(bucket + (path >> 3), (path >> 2) & 1);
    record(bucket + (path >> 2), (path >> 1) & 1);
    record(bucket + (path >> 1), path & 1);
  }
}

/** Lets the plain contexts see a known byte. It predicts nothing, and so is several times as fast as coding. */
export function study(at: usize): void {
  const byte = byteAt(at);
  setPlainContexts(at);
  studyNibble(1, byte >> 4);
  studyNibble(16 | (byte >> 4), byte & 15);
}

function vote(voter: i32, byte: i32, standing: i32): void {
  store<i32>(VOTES + 4 * voter, byte < 0 ? 0 : byte | 256);
  store<usize>(VOTE_COUNTERS + 4 * voter, counterAt(byStanding, (voter * STANDINGS + standing) * 4));
}

function voteFor(voter: i32, guess: Guess, wrong: i32): void {
  const byte = guess.byte();
  if (byte === wrong) vote(voter, guess === leader ? byte : -1, 2 * RECORDS);
  else vote(voter, guess.hits === 0 ? -1 : byte, guess.record() + (wrong < 0 ? 0 : RECORDS));
}

function collectVotes(at: usize, wrong: i32): void {
  voteFor(0, home, wrong);
  voteFor(1, near, wrong);
  voteFor(2, longest, wrong);
  voteFor(3, latest, wrong);
  const open = inField(at);
  for (let rule = 0; rule < RULES; rule++) {
    const byte = open && confidenceIn(rule) > 0 ? expectedByte(rule, at) : -1;
    const quality = (placeInField(at) * 2 + i32(byte === home.byte())) * 8 + (home.record() & 7);
    vote(GUESSES + rule, byte === wrong ? -1 : byte, quality * CONFIDENCES + confidenceIn(rule));
  }
}

/** Returns how many of the orders have been seen before. */
function hearContexts(contexts: i32, node: i32, lure: i32): i32 {
  let orders = 0;
  for (let i = 0; i < contexts; i++) {
    const history = i32(load<u8>(historyOf(i, node)));
    if (history === 0) mixer.ignore(i);
    else mixer.listen(i, counterAt(byHistory, (i * LURES + lure) * HISTORIES + history));
    orders += i32(history !== 0) & i32(i < ORDERS);
  }
  return orders;
}

/** Returns which guesses still count, how many rules do, and whether they all agree, in 7 bits. */
function hearVoters(prefix: i32, left: i32, telling: bool): i32 {
  let alive = 0;
  let ones = 0;
  for (let i = 0; i < VOTERS; i++) {
    const path = load<i32>(VOTES + 4 * i) >> left;
    if (path >> 1 !== prefix) {
      mixer.ignore(CONTEXTS + i);
      continue;
    }
    alive |= 1 << i;
    ones |= (path & 1) << i;
    mixer.listen(CONTEXTS + i, counterAt(load<usize>(VOTE_COUNTERS + 4 * i), (path & 1) * 2 + i32(telling)));
  }
  return (alive & 15) | (min(3, popcnt(alive >> GUESSES)) << 4) | (i32(ones !== 0 && ones !== alive) << 6);
}

/** Codes a byte, or if it is `known` only learns from it. `wrong` is a byte that it is not, or -1. */
export function codeLiteral(at: usize, byte: i32, wrong: i32, known: bool): i32 {
  const missed = i32(wrong >= 0);
  setPlainContexts(at);
  setGuessContexts(at, missed);
  collectVotes(at, wrong);
  const contexts = known ? PLAIN_CONTEXTS : CONTEXTS;
  for (let i = contexts; i < CONTEXTS; i++) mixer.ignore(i);
  mixer.select(3, byteAt(at - 1));
  // The bits so far, after a 1: of the byte, and of its half.
  let prefix = 1;
  let node = 1;
  for (let left = 7; left >= 0; left--) {
    if ((left & 3) === 3) {
      findBuckets(contexts, prefix);
      node = 1;
    }
    const lure = missed && (wrong | 256) >> (left + 1) === prefix ? 1 + ((wrong >> left) & 1) : 0;
    mixer.select(0, hearContexts(contexts, node, lure) * LURES + lure);
    // A vote is least sure at its first bit, and a lure is surely wrong at its last.
    mixer.select(1, hearVoters(prefix, left, left === (lure ? 0 : 7)) * 2 + missed);
    mixer.select(2, prefix);
    const probability = mixer.predict();
    const bit = known ? (byte >> left) & 1 : code((byte >> left) & 1, probability);
    mixer.learn(bit);
    for (let i = 0; i < contexts; i++) record(historyOf(i, node), bit);
    prefix = 2 * prefix + bit;
    node = 2 * node + bit;
  }
  return prefix & 255;
}
