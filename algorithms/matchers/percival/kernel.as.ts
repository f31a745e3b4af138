/**
 * Suffix sorting by induction (SA-IS: Nong, Zhang and Chan, 2009), in AssemblyScript.
 *
 * A suffix is "small" if it sorts before the next one, and otherwise "large". A "valley" (the paper's LMS) is a small
 * suffix after a large one. Once the valleys are in order, one pass up the array places the large suffixes, and one
 * pass down the small. The same passes over unsorted valleys sort the strings between them, and the ranks of those
 * strings are a text of at most half the length, whose suffix array gives the valleys' order.
 *
 * No table of types is kept: an entry's sign says that the suffix before it is small. An empty slot holds 0, like the
 * first suffix, from which nothing is induced either. The shorter text and its array lie inside the array itself.
 */

const SMALL_BEFORE: i32 = 1 << 31;
const POSITION: i32 = 0x7fffffff;
const BYTE_VALUES: i32 = 256;
/** How many entries have their symbols fetched together. */
const BATCH: i32 = 64;

/** The end of the caller's data. Memory from here on is claimed only if the array has no gap for the buckets. */
let heap: usize = 0;

function get(array: usize, i: i32): i32 {
  return load<i32>(array + (usize(i) << 2));
}

function set(array: usize, i: i32, value: i32): void {
  store<i32>(array + (usize(i) << 2), value);
}

function slot(array: usize, i: i32): usize {
  return array + (usize(i) << 2);
}

function clear(array: usize, from: i32, to: i32): void {
  memory.fill(slot(array, from), 0, usize(to - from) << 2);
}

function symbol<T>(text: usize, i: i32): i32 {
  return i32(load<T>(text + usize(i) * sizeof<T>()));
}

/** WebAssembly has no prefetch, but loads that wait on no branch overlap their cache misses. Address 0 takes the sum. */
function warm<T>(text: usize, sa: usize, from: i32, to: i32): void {
  let sum = 0;
  for (let i = from; i < to; i++) sum += symbol<T>(text, get(sa, i) & POSITION);
  store<i32>(0, sum);
}

function countSymbols<T>(text: usize, n: i32, counts: usize, alphabet: i32): void {
  clear(counts, 0, alphabet);
  for (let i = 0; i < n; i++) {
    const c = symbol<T>(text, i);
    set(counts, c, get(counts, c) + 1);
  }
}

/** Points each bucket at its start or its end. Where the counts share the buckets' room, they are made again. */
function resetBuckets<T>(text: usize, n: i32, counts: usize, buckets: usize, alphabet: i32, ends: bool): void {
  if (counts === buckets) countSymbols<T>(text, n, counts, alphabet);
  for (let c = 0, sum = 0; c < alphabet; c++) {
    const count = get(counts, c);
    set(buckets, c, ends ? sum + count : sum);
    sum += count;
  }
}

function placeLarge<T>(text: usize, sa: usize, buckets: usize, p: i32): void {
  const c = symbol<T>(text, p);
  const at = get(buckets, c);
  set(buckets, c, at + 1);
  set(sa, at, p | (i32(symbol<T>(text, p - i32(p > 0)) < c) << 31));
}

/** Unless `keep`, an entry is erased once it is used, so that the two passes leave only the valleys. */
function induceLarge<T>(text: usize, n: i32, sa: usize, buckets: usize, keep: bool): void {
  placeLarge<T>(text, sa, buckets, n - 1);
  for (let start = 0; start < n; start += BATCH) {
    const end = min(start + BATCH, n);
    warm<T>(text, sa, start, end);
    for (let i = start; i < end; i++) {
      const entry = get(sa, i);
      if (entry <= 0) continue;
      if (!keep) set(sa, i, 0);
      inline.always(placeLarge<T>(text, sa, buckets, entry - 1));
    }
  }
}

function induceSmall<T>(text: usize, n: i32, sa: usize, buckets: usize, keep: bool): void {
  for (let end = n; end > 0; end -= BATCH) {
    const start = max(end - BATCH, 0);
    warm<T>(text, sa, start, end);
    for (let i = end - 1; i >= start; i--) {
      const entry = get(sa, i);
      if (entry >= 0) continue;
      set(sa, i, keep ? entry & POSITION : 0);
      const p = (entry & POSITION) - 1;
      const c = symbol<T>(text, p);
      const at = get(buckets, c) - 1;
      set(buckets, c, at);
      set(sa, at, p > 0 ? p | select(SMALL_BEFORE, 0, symbol<T>(text, p - 1) <= c) : 0);
    }
  }
}

function induce<T>(text: usize, n: i32, sa: usize, counts: usize, buckets: usize, alphabet: i32, keep: bool): void {
  resetBuckets<T>(text, n, counts, buckets, alphabet, false);
  induceLarge<T>(text, n, sa, buckets, keep);
  resetBuckets<T>(text, n, counts, buckets, alphabet, true);
  induceSmall<T>(text, n, sa, buckets, keep);
}

/** The nearest valley before `from`, a valley or the text's end; or 0 if there is none. */
function valleyBefore<T>(text: usize, from: i32): i32 {
  let p = from - 1;
  while (p > 0 && symbol<T>(text, p - 1) >= symbol<T>(text, p)) p--;
  while (p > 0 && symbol<T>(text, p - 1) <= symbol<T>(text, p)) p--;
  return p;
}

function seedValleys<T>(text: usize, n: i32, sa: usize, buckets: usize): void {
  clear(sa, 0, n);
  for (let p = valleyBefore<T>(text, n); p > 0; p = valleyBefore<T>(text, p)) {
    const c = symbol<T>(text, p);
    const at = get(buckets, c) - 1;
    set(buckets, c, at);
    set(sa, at, p);
  }
}

/** Moves the entries that are not empty to the front, and counts them. */
function gather(sa: usize, n: i32): i32 {
  let count = 0;
  for (let i = 0; i < n; i++) {
    const entry = get(sa, i);
    set(sa, count, entry);
    count += i32(entry !== 0);
  }
  return count;
}

function sameSymbols<T>(text: usize, a: i32, b: i32, length: i32): bool {
  for (let i = 0; i < length; i++) if (symbol<T>(text, a + i) !== symbol<T>(text, b + i)) return false;
  return true;
}

/** Ranks the sorted strings between valleys, leaves the ranks in text order at the array's end, and counts them. */
function rankValleys<T>(text: usize, n: i32, sa: usize, valleys: i32): i32 {
  // Valleys are at least two apart, so each has its own note at half its position: first a length, and then a rank.
  const notes = slot(sa, valleys);
  clear(sa, valleys, n);
  for (let after = n, p = valleyBefore<T>(text, n); p > 0; after = p, p = valleyBefore<T>(text, p)) {
    // The last string holds the text's end, and equals no other.
    set(notes, p >> 1, after === n ? -1 : after - p + 1);
  }
  let ranks = 0;
  for (let i = 0, last = 0, lastLength = 0; i < valleys; i++) {
    if (i % BATCH === 0) warmNotes<T>(text, sa, notes, i, min(i + BATCH, valleys));
    const p = get(sa, i);
    const length = get(notes, p >> 1);
    if (length !== lastLength || !sameSymbols<T>(text, p, last, length)) ranks++;
    set(notes, p >> 1, ranks);
    last = p;
    lastLength = length;
  }
  for (let i = n - 1, to = n - 1; i >= valleys; i--) {
    const rank = get(sa, i);
    set(sa, to, rank - 1);
    to -= i32(rank !== 0);
  }
  return ranks;
}

function warmNotes<T>(text: usize, sa: usize, notes: usize, from: i32, to: i32): void {
  let sum = 0;
  for (let i = from; i < to; i++) sum += symbol<T>(text, get(sa, i)) + get(notes, get(sa, i) >> 1);
  store<i32>(0, sum);
}

/** Turns the shorter text's suffix array into positions, each at the end of its bucket. */
function seedSortedValleys<T>(text: usize, n: i32, sa: usize, buckets: usize, valleys: i32): void {
  const positions = slot(sa, n - valleys);
  for (let i = valleys - 1, p = n; i >= 0; i--) {
    p = valleyBefore<T>(text, p);
    set(positions, i, p);
  }
  for (let i = 0; i < valleys; i++) set(sa, i, get(positions, get(sa, i)));
  clear(sa, valleys, n);
  for (let i = valleys - 1; i >= 0; i--) {
    const p = get(sa, i);
    const c = symbol<T>(text, p);
    const at = get(buckets, c) - 1;
    set(buckets, c, at);
    set(sa, i, 0);
    set(sa, at, p);
  }
}

function claim(words: i32): usize {
  const missing = i32((slot(heap, words) + 0xffff) >> 16) - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
  return heap;
}

/** `spare` is room for `spareWords` words, which any level may overwrite. */
function sort<T>(text: usize, n: i32, sa: usize, alphabet: i32, spare: usize, spareWords: i32): void {
  const buckets = alphabet <= spareWords ? spare : claim(alphabet);
  const counts = 2 * alphabet <= spareWords ? slot(spare, alphabet) : buckets;
  if (counts !== buckets) countSymbols<T>(text, n, counts, alphabet);
  resetBuckets<T>(text, n, counts, buckets, alphabet, true);
  seedValleys<T>(text, n, sa, buckets);
  induce<T>(text, n, sa, counts, buckets, alphabet, false);

  const valleys = gather(sa, n);
  const ranks = rankValleys<T>(text, n, sa, valleys);
  const shorter = slot(sa, n - valleys);
  const gap = n - 2 * valleys;
  if (ranks === valleys) for (let i = 0; i < valleys; i++) set(sa, get(shorter, i), i);
  else sort<i32>(shorter, valleys, sa, ranks, gap > spareWords ? slot(sa, valleys) : spare, max(gap, spareWords));

  if (counts !== buckets) countSymbols<T>(text, n, counts, alphabet);
  resetBuckets<T>(text, n, counts, buckets, alphabet, true);
  seedSortedValleys<T>(text, n, sa, buckets, valleys);
  induce<T>(text, n, sa, counts, buckets, alphabet, true);
}

/** Writes n + 1 words at `sa`, the empty suffix first. Nothing of the caller's may lie after them. */
export function sortSuffixes(text: usize, n: i32, sa: usize): void {
  heap = slot(sa, n + 1);
  set(sa, 0, n);
  if (n > 0) sort<u8>(text, n, slot(sa, 1), BYTE_VALUES, claim(2 * BYTE_VALUES), 2 * BYTE_VALUES);
}
