/** Old and new. The encoder holds both, one after the other. The decoder holds new, and a window on old. */
import { fetchOld } from "./host.as";

/** The most bytes of old that can be asked for at once. */
export const WINDOW: i32 = 16384;
/** Code may read this far outside what it asked for, and outside new. */
export const MARGIN: i32 = 16;
const LEAST_FETCH: i32 = 32;

export let oldLength: i32 = 0;
export let newLength: i32 = 0;
/** Adding a place in a file to one of these gives its address. For old, that holds for the places last asked for. */
export let oldBase: usize = 0;
export let newBase: usize = 0;

let window: usize = 0;
let windowStart: i32 = 0;
let windowEnd: i32 = 0;

/** Returns where new goes. */
export function makeFiles(oldBytes: i32, newBytes: i32): usize {
  oldLength = oldBytes;
  newLength = newBytes;
  window = heap.alloc(WINDOW);
  newBase = heap.alloc(newBytes + 2 * MARGIN) + MARGIN;
  return newBase;
}

/** Fetches all of old, with zeros around it. */
export function holdOld(): void {
  windowStart = -WINDOW;
  windowEnd = oldLength + WINDOW;
  window = heap.alloc(windowEnd - windowStart + MARGIN);
  oldBase = window + WINDOW;
  fetchOld(oldBase, 0, oldLength);
}

export function needOld(from: i32, length: i32): usize {
  if (from < windowStart || from + length > windowEnd) {
    windowStart = from;
    windowEnd = from + max(length, LEAST_FETCH);
    oldBase = window - from;
    fetchOld(window, from, windowEnd - from);
  }
  return oldBase + from;
}

/** `memory.copy` calls out of WebAssembly, which is slow for a few bytes. The ranges must not overlap. */
export function copyBytes(to: usize, from: usize, length: i32): void {
  if (length > 128) memory.copy(to, from, length);
  else if (length < 4) for (let i = 0; i < length; i++) store<u8>(to + i, load<u8>(from + i));
  else {
    for (let i = 0; i < length - 4; i += 4) store<u32>(to + i, load<u32>(from + i));
    store<u32>(to + length - 4, load<u32>(from + length - 4));
  }
}

export function copyFromOld(at: i32, from: i32, length: i32): void {
  // The bytes around a copy are often wanted next, so all but a long one go through the window.
  if (length > WINDOW / 2) fetchOld(newBase + at, from, length);
  else copyBytes(newBase + at, needOld(from, length + 2), length);
}

export function oldByte(place: i32): i32 {
  return load<u8>(oldBase + place);
}

export function oldWord(place: i32): i32 {
  return load<i32>(oldBase + place);
}

export function newWord(place: i32): i32 {
  return load<i32>(newBase + place);
}

/** Entry `index` of an array of 32-bit integers. */
export function get(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function set(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}
