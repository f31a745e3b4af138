/**
 * The search of Fossil's encoder, in AssemblyScript. It may read up to 32 bytes outside a file, so the caller leaves
 * that much room around each. What those bytes hold changes no result.
 */
import { hashFourBlocks, hashWindow, slideEight } from "../../hashes/fossil.as";
import { checksum } from "../../hashes/fossil-checksum.as";
import { equalAfter, equalBefore, matchBackward, matchForward } from "../extend.as";
import { END, linkAt, listIn, makeList, resetChains } from "./chains.as";
import { blockSigns, fourBlockSigns, NEAR_START, passing, windowSigns } from "./signs.as";

/** Where `findFrom` leaves the start of its match, in new and in old. */
const MATCH_START: usize = 0;
const MATCH_FROM: usize = 4;
const PREFETCHED: usize = 8;
/** Room for the addresses of eight buckets. */
const AHEAD: usize = 16;

let old: usize = 0;
let oldLength: i32 = 0;
let next: usize = 0;
let nextLength: i32 = 0;
let nhash: i32 = 0;
let candidates: i32 = 0;
/** Fossil's `landmark`. Each bucket has two words: its filter, and its last block, counted from 1. */
let buckets: usize = 0;
let bucketCount: u32 = 0;
/** In each lane: `buckets`, `bucketCount`, and 2^32 over that, rounded down. */
let bases = i32x4.splat(0);
let counts = i32x4.splat(0);
let reciprocals = i32x4.splat(0);
/** The length of the best match at the current window. */
let best: i32 = 0;

function bucketOf(hash: u32): usize {
  return buckets + 8 * (hash % bucketCount);
}

/** `bucketOf` for four hashes. Vectors have no division, and the quotient used here is at most one too small. */
function bucketsOf(hashes: v128): v128 {
  const low = i64x2.extmul_low_i32x4_u(hashes, reciprocals);
  const high = i64x2.extmul_high_i32x4_u(hashes, reciprocals);
  const rest = i32x4.sub(hashes, i32x4.mul(i32x4.shuffle(low, high, 1, 3, 5, 7), counts));
  return i32x4.add(bases, i32x4.shl(i32x4.min_u(rest, i32x4.sub(rest, counts)), 3));
}

function filtersOf(four: v128): v128 {
  let filters = v128.load32_zero(i32x4.extract_lane(four, 0));
  filters = v128.load_lane<u32>(i32x4.extract_lane(four, 1), filters, 1);
  filters = v128.load_lane<u32>(i32x4.extract_lane(four, 2), filters, 2);
  return v128.load_lane<u32>(i32x4.extract_lane(four, 3), filters, 3);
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

/** Whether a block may beat the best, going by 16 bytes back and 32 forward. No branch waits for old to be read. */
function promising(from: usize, at: usize, pending: i32): bool {
  const back = min(equalBefore(from, at), pending);
  const first = equalAfter(from, at);
  const forward = first + (equalAfter(from + 16, at + 16) & -(first >> 4));
  return (i32(back + forward > max(best, 5)) | (back >> 4) | (forward >> 5)) !== 0;
}

function tryBlock(offset: i32, at: i32, pending: i32): void {
  if (promising(old + offset, next + at, pending)) consider(offset, at, pending);
}

/** Passes over the blocks whose word at `probe` differs from `wanted` under both masks. */
function skipUnlike(list: usize, probe: usize, wanted: u64, mask: u64, otherMask: u64): usize {
  for (; load<i32>(list) !== END; list += 4) {
    const different = load<u64>(probe + load<i32>(list)) ^ wanted;
    if (min(different & mask, different & otherMask) === 0) break;
  }
  return list;
}

/**
 * Most blocks of a long list fail on one word. Even with all the pending bytes, a block beats the best only if it matches
 * for `needed` bytes. And the shortest copy has six, so it must match the four bytes before it or the three after.
 */
function tryList(list: usize, at: i32, pending: i32): void {
  for (; load<i32>(list) !== END; list += 4) {
    const needed = best - pending + 1;
    const shift = max(needed, 4) - 8;
    const mask = needed < 4 ? u64(0xffffffff) : u64.MAX_VALUE << (8 * max(-shift, 0));
    list = skipUnlike(list, old + shift, load<u64>(next + at + shift), mask, needed < 4 ? u64(0xffffff) << 32 : mask);
    if (load<i32>(list) === END) return;
    tryBlock(load<i32>(list), at, pending);
  }
}

/** The bucket has a block, since its filter passed. */
function tryBucket(bucket: usize, at: i32, pending: i32): void {
  const block = load<i32>(bucket, 4) - 1;
  const link = load<i32>(linkAt(block));
  const list = listIn(link);
  // This read starts the list's cache miss beside the first block's.
  store<i32>(PREFETCHED, load<i32>(list));
  tryBlock(block * nhash, at, pending);
  if (link !== 0) tryList(list !== 0 ? list : makeList(linkAt(block), candidates - 1, nhash), at, pending);
}

function addBlock(block: i32, bucket: usize, signs: u32): void {
  store<i32>(linkAt(block), load<i32>(bucket, 4));
  store<i32>(bucket, block + 1, 4);
  store<u32>(bucket, load<u32>(bucket) | signs);
}

/** Adds blocks of 16 bytes four at a time, and returns how many. */
function addInFours(blocks: i32): i32 {
  let block = 0;
  for (let at = old; block + 4 <= blocks; block += 4, at += 64) {
    const four = bucketsOf(hashFourBlocks(at));
    const signs = fourBlockSigns(at);
    addBlock(block, i32x4.extract_lane(four, 0), i32x4.extract_lane(signs, 0));
    addBlock(block + 1, i32x4.extract_lane(four, 1), i32x4.extract_lane(signs, 1));
    addBlock(block + 2, i32x4.extract_lane(four, 2), i32x4.extract_lane(signs, 2));
    addBlock(block + 3, i32x4.extract_lane(four, 3), i32x4.extract_lane(signs, 3));
  }
  return block;
}

export function setFiles(oldAt: usize, oldBytes: i32, nextAt: usize, nextBytes: i32): void {
  old = oldAt;
  oldLength = oldBytes;
  next = nextAt;
  nextLength = nextBytes;
}

export function checksumOfNew(): u32 {
  return checksum(next, nextLength);
}

/** Builds the table, which takes 12 bytes for each block of old. The lists follow it. */
export function indexOld(table: usize, blockSize: i32, mostCandidates: i32, listBytes: u32): void {
  nhash = blockSize;
  candidates = mostCandidates;
  bucketCount = oldLength / nhash;
  buckets = table;
  resetChains(table + 8 * bucketCount, bucketCount, listBytes);
  memory.fill(buckets, 0, 8 * bucketCount);
  bases = i32x4.splat(i32(buckets));
  counts = i32x4.splat(bucketCount);
  reciprocals = i32x4.splat(u32.MAX_VALUE / bucketCount);
  // The last block is left out even when it is whole.
  const blocks = (oldLength - 1) / nhash;
  for (let block = nhash === 16 ? addInFours(blocks) : 0; block < blocks; block++) {
    const at = old + block * nhash;
    addBlock(block, bucketOf(hashWindow(at, nhash)), blockSigns(at));
  }
  for (let at = 0; at < min(NEAR_START, blocks * nhash); at += nhash)
    store<i32>(bucketOf(hashWindow(old + at, nhash)), -1);
}

/** Tries the windows from `first` on that have a bit in `passed`, up to the first that has a match. */
function tryWindows(passed: i32, first: i32, base: i32): void {
  for (; passed !== 0 && best === 0; passed &= passed - 1) {
    const at = first + ctz(passed);
    if (at + nhash <= nextLength) tryBucket(load<u32>(4 * ctz(passed), AHEAD), at, at - base);
  }
}

/**
 * Slides the window from `base` to the first position that has a match, eight positions at a time. Returns the match's
 * length, or 0 if there is none.
 */
export function findFrom(base: i32): i32 {
  const hash = hashWindow(next + base - 1, nhash);
  const width = i16x8.splat(i16(nhash));
  let a = i16x8.splat(i16(hash));
  let b = i16x8.splat(i16(hash >> 16));
  let before = windowSigns(next + base - 4);
  best = 0;
  for (let at = base, last = nextLength - nhash; at <= last; at += 8) {
    const window = next + at;
    const leaving = v128.load_ext<i8>(window - 1);
    a = slideEight(a, i16x8.sub(v128.load_ext<i8>(window - 1 + nhash), leaving));
    b = slideEight(b, i16x8.sub(a, i16x8.mul(width, leaving)));
    const low = bucketsOf(i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11));
    const high = bucketsOf(i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15));
    const middle = windowSigns(window);
    const after = windowSigns(window + 4);
    const passed = passing(filtersOf(low), before, middle) | (passing(filtersOf(high), middle, after) << 4);
    before = after;
    if (passed === 0) continue;
    v128.store(AHEAD, low);
    v128.store(AHEAD + 16, high);
    tryWindows(passed, at, base);
    if (best > 0) break;
  }
  return best;
}
