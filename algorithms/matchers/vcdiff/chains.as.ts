/** The hash chains of the vcdiff matcher: over samples of old, and over the positions of new that were searched. */

const GOLDEN: u32 = 0x9e3779b1;
/** Chains over new reach this far back. Their heads reach further. */
const RING = 1 << 18;

/**
 * An entry of old's chains has a sample's number plus one in its low bits, so that 0 ends a chain. Its top bit says
 * whether the chain goes on, and the bits between are a tag of the sample's first word. Each saves a cache miss.
 */
const GOES_ON: u32 = 1 << 31;
let sampleBits: u32 = 0;
let oldHeads: usize = 0;
let oldLinks: usize = 0;
let oldShift: u32 = 0;
/** Keeps the bytes of a window's second word that count in old's hash. */
let tailMask: u32 = 0;
/** New's heads and links hold a position plus one. */
let newHeads: usize = 0;
let newLinks: usize = 0;
let newShift: u32 = 0;

function oldHead(at: usize): usize {
  return oldHeads + (((load<u32>(at) * GOLDEN + (load<u32>(at, 4) & tailMask) * 0x85ebca6b) >> oldShift) << 2);
}

export function tagOf(word: u32): u32 {
  return ((word * GOLDEN) >> 1) & (u32.MAX_VALUE << sampleBits);
}

export function firstInOld(at: usize): u32 {
  return load<u32>(oldHead(at));
}

/** An entry's sample, or a negative number if its tag is another. */
export function sampleOf(entry: u32, tag: u32): i32 {
  const rest = (entry & ~GOES_ON) ^ tag;
  return rest >> sampleBits === 0 ? rest - 1 : -1;
}

export function nextInOld(entry: u32): u32 {
  return entry & GOES_ON ? load<u32>(oldLinks + 4 * ((entry & ((1 << sampleBits) - 1)) - 1)) : 0;
}

/** Goes backward, so that a chain starts at the lowest offset, which on repetitive data has the longest match. */
export function indexOld(old: usize, samples: i32, step: i32, hashBytes: i32, heads: usize, bits: i32): void {
  sampleBits = 32 - clz(samples);
  oldHeads = heads;
  oldLinks = heads + (usize(4) << bits);
  oldShift = 32 - bits;
  tailMask = u32.MAX_VALUE >> (64 - 8 * hashBytes);
  memory.fill(heads, 0, usize(4) << bits);
  for (let sample = samples - 1; sample >= 0; sample--) {
    const at = old + sample * step;
    const head = oldHead(at);
    const link = load<u32>(head);
    store<u32>(oldLinks + 4 * sample, link);
    store<u32>(head, (u32(link !== 0) << 31) | tagOf(load<u32>(at)) | (sample + 1));
  }
}

export function clearNew(heads: usize, bits: i32): void {
  newHeads = heads;
  newLinks = heads + (4 << bits);
  newShift = 32 - bits;
  memory.fill(heads, 0, 4 << bits);
}

/** Adds a position of new to its chain, and returns the chain as it was. */
export function addToNew(word: u32, at: i32): i32 {
  const head = newHeads + (((word * GOLDEN) >> newShift) << 2);
  const link = load<i32>(head);
  store<i32>(newLinks + 4 * (at & (RING - 1)), link);
  store<i32>(head, at + 1);
  return link;
}

export function nextInNew(from: i32, at: i32): i32 {
  return at - from < RING ? load<i32>(newLinks + 4 * (from & (RING - 1))) : 0;
}
