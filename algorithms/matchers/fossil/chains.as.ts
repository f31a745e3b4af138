/**
 * Fossil's `collide`: for each block, the block before it in its bucket. Following it misses the cache at every step, so
 * the first walk of a chain copies it into a list, which lies in one piece.
 */

/** Ends a list. */
export const END = -1;

/** Each block has one word: the block before it, counted from 1; or 0; or the complement of a list's word address. */
let links: usize = 0;
let listsEnd: usize = 0;
let listsLimit: usize = 0;

/** Lists are kept until they take `listBytes`. After those comes room for one more. */
export function resetChains(at: usize, blocks: u32, listBytes: u32): void {
  links = at;
  listsEnd = at + 4 * blocks;
  listsLimit = listsEnd + listBytes;
}

export function linkAt(block: i32): usize {
  return links + 4 * block;
}

/** Lists the offsets of up to `most` blocks, from the one that a link names. */
export function makeList(link: usize, most: i32, nhash: i32): usize {
  const list = listsEnd;
  let end = list;
  for (let block = load<i32>(link); block !== 0 && most > 0; most--, end += 4) {
    store<i32>(end, (block - 1) * nhash);
    block = load<i32>(linkAt(block - 1));
  }
  store<i32>(end, END);
  if (end < listsLimit) {
    listsEnd = end + 4;
    store<i32>(link, ~i32(list >> 2));
  }
  return list;
}

/** The list that a link's word names, or 0 if it has none yet. */
export function listIn(word: i32): usize {
  return word < 0 ? usize(~word) << 2 : 0;
}
