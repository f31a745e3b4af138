/**
 * The search of Fossil's encoder, in AssemblyScript. It may read up to 16 bytes outside a file, so the caller leaves
 * that much room around each. What those bytes hold changes no result.
 */
import { hashWindow, joinSums } from "../../hashes/fossil.as";
import { matchBackward, matchForward } from "../extend.as";

const GOLDEN: u32 = 0x9e3779b1;
/** Where `findFrom` leaves the start of its match, in new and in old. */
const MATCH_START: usize = 0;
const MATCH_FROM: usize = 4;

let old: usize = 0;
let oldLength: i32 = 0;
let next: usize = 0;
let nextLength: i32 = 0;
let nhash: i32 = 0;
let candidates: i32 = 0;
/** Fossil's `landmark`. Each bucket has two words: its blocks' `signs`, and its last block, counted from 1. */
let buckets: usize = 0;
let bucketCount: u32 = 0;
/** Fossil's `collide`. Each block has one word: the block before it in its bucket, or 0. */
let links: usize = 0;
/** The length of the best match at the current window. */
let best: i32 = 0;

function bucketOf(hash: u32): usize {
  return buckets + 8 * (hash % bucketCount);
}

/**
 * The shortest copy has six bytes, so a candidate must match either the three bytes from its position on, or the four
 * before it. This sets one bit for a hash of each, and most windows fail on those without a look at old.
 */
function signs(at: usize): u32 {
  return (1 << (((load<u32>(at) << 8) * GOLDEN) >> 28)) | (0x10000 << ((load<u32>(at - 4) * GOLDEN) >> 28));
}

function mayMatch(a: usize, b: usize): bool {
  return (load<u32>(a) ^ load<u32>(b)) << 8 === 0 || load<u32>(a - 4) === load<u32>(b - 4);
}

function base64Digits(value: i32): i32 {
  return (37 - clz(value | 1)) / 6;
}

/** Extends the block at `offset` both ways from `at` in new, where `pending` bytes are not yet covered. */
function consider(offset: i32, at: i32, pending: i32): void {
  // Fossil never extends back to the first byte of old.
  const back = matchBackward(old + offset, next + at, min(pending, max(offset - 1, 0)));
  const room = min(oldLength - offset, nextLength - at);
  const toBeat = best - back;
  if (toBeat >= room || (toBeat >= 0 && load<u8>(old + offset + toBeat) !== load<u8>(next + at + toBeat))) return;
  const length = back + matchForward(old + offset, next + at, room);
  // The cost test: the copy, and the insert before it, must not take more than the bytes they replace.
  if (length <= best || length < base64Digits(pending - back) + base64Digits(length) + base64Digits(offset - back) + 3)
    return;
  store<i32>(MATCH_START, at - back);
  store<i32>(MATCH_FROM, offset - back);
  best = length;
}

function tryBucket(bucket: usize, at: i32, pending: i32): void {
  for (let block = load<i32>(bucket, 4), left = candidates; block > 0 && left > 0; left--) {
    const offset = (block - 1) * nhash;
    block = load<i32>(links + 4 * (block - 1));
    if (mayMatch(old + offset, next + at)) consider(offset, at, pending);
  }
}

export function setFiles(oldAt: usize, oldBytes: i32, nextAt: usize, nextBytes: i32): void {
  old = oldAt;
  oldLength = oldBytes;
  next = nextAt;
  nextLength = nextBytes;
}

/** Builds the table, which takes 12 bytes for each block of old. */
export function indexOld(table: usize, blockSize: i32, mostCandidates: i32): void {
  nhash = blockSize;
  candidates = mostCandidates;
  bucketCount = oldLength / nhash;
  buckets = table;
  links = table + 8 * bucketCount;
  memory.fill(buckets, 0, 8 * bucketCount);
  // The last block is left out even when it is whole.
  for (let block = 0, at = 0; at + nhash < oldLength; block++, at += nhash) {
    const bucket = bucketOf(hashWindow(old + at, nhash));
    store<i32>(links + 4 * block, load<i32>(bucket, 4));
    store<i32>(bucket, block + 1, 4);
    store<u32>(bucket, load<u32>(bucket) | signs(old + at));
  }
}

/** Slides the window from `base` to the first position that has a match. Returns its length, or 0 if there is none. */
export function findFrom(base: i32): i32 {
  let a = hashWindow(next + base, nhash);
  let b = a >> 16;
  best = 0;
  for (let at = base, last = nextLength - nhash; at <= last; at++) {
    const bucket = bucketOf(joinSums(a, b));
    if (load<u32>(bucket) & signs(next + at)) {
      tryBucket(bucket, at, at - base);
      if (best > 0) break;
    }
    const leaving: i32 = load<i8>(next + at);
    a += i32(load<i8>(next + at + nhash)) - leaving;
    b += a - nhash * leaving;
  }
  return best;
}
