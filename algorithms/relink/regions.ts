/** A region is a stretch of new that is mostly a stretch of old. A patch lists them all first, as its map of what moved where. */
import type { Kernel } from "./instance.js";

export interface Region {
  /** Where it starts in new, and in old. */
  start: number;
  from: number;
  length: number;
  /** 1 if it is an exact copy, and otherwise 0. */
  exact: number;
}

/** A region's place in old is given from one of this many recent regions, its anchor. */
const ANCHORS = 8;
/** A region that lies this far from its anchor does not replace it. */
const FAR = 1024;

/** The most regions that a patch may have, which bounds the decoder's memory. */
export const maxRegions = (oldLength: number): number => 4096 + (oldLength >> 7);

export function loadRegions(kernel: Kernel, regions: Region[]): void {
  kernel.makeRegions(regions.length);
  for (const { start, from, length, exact } of regions) kernel.addRegion(start, from, length, exact);
}

/** Twice the rank of the cheapest anchor, plus 1 if the region has the same shift as it. */
function chooseAnchor({ start, from }: Region, oldEnds: Int32Array, newEnds: Int32Array): number {
  let [best, least] = [0, Infinity];
  for (let rank = 0; rank < ANCHORS; rank++) {
    const isSame = from - oldEnds[rank] === start - newEnds[rank];
    const bits = isSame ? rank : 35 - Math.clz32(Math.abs(from - oldEnds[rank])) + Math.min(3, 2 * rank);
    if (bits < least) [best, least] = [2 * rank + +isSame, bits];
  }
  return best;
}

/** Codes the list, and hands it to the kernel. The encoder passes its regions as `known`. */
export function codeRegionList(kernel: Kernel, known: Region[] = []): void {
  const { codeNumber, codeSigned, codeSymbol, oldLength, newLength } = kernel;
  const [counts, gaps, offsets, lengths] = [1, 2, 3, 4].map((contexts) => kernel.makeNumbers(contexts));
  const [anchors, exacts] = [kernel.makeSymbols(4, 4), kernel.makeSymbols(1, 8)];
  const count = codeNumber(counts, 0, known.length);
  if (count > maxRegions(oldLength)) kernel.fail(`${count} regions are too many`);
  kernel.makeRegions(count);
  const [oldEnds, newEnds] = [new Int32Array(ANCHORS), new Int32Array(ANCHORS)];
  for (let i = 0, exact = 0, far = 0; i < count; i++) {
    const given = known.at(i);
    const gap = codeNumber(gaps, exact, given ? given.start - newEnds[0] : 0);
    const start = newEnds[0] + gap;
    const anchor = codeSymbol(anchors, 2 * far + +(gap > 0), 4, given ? chooseAnchor(given, oldEnds, newEnds) : 0);
    const rank = anchor >> 1;
    const offset =
      anchor & 1
        ? start - newEnds[rank]
        : codeSigned(offsets, rank > 0 ? 2 : +(gap > 0), given ? given.from - oldEnds[rank] : 0);
    const from = oldEnds[rank] + offset;
    far = +(!(anchor & 1) && Math.abs(offset) >= FAR);
    exact = codeSymbol(exacts, 4 * exact + 2 * far + +(gap > 0), 1, given?.exact ?? 0);
    // A length of 0 stands for the rest of new.
    const rest = newLength - start;
    const length = codeNumber(lengths, 2 * exact + far, given && given.length < rest ? given.length : 0) || rest;
    if (length < 1 || length > rest || from < 0 || from + length > oldLength)
      kernel.fail("a region lies outside the files");
    kernel.addRegion(start, from, length, exact);
    for (let later = far ? ANCHORS - 1 : rank; later > 0; later--) {
      oldEnds[later] = oldEnds[later - 1];
      newEnds[later] = newEnds[later - 1];
    }
    oldEnds[0] = from + length;
    newEnds[0] = start + length;
  }
}
