/** Tests a guess at the layout against the changes that the regions really have. */
import { shiftOf } from "../address-map.as";
import { newWord } from "../files.as";
import { enterRegion, field, newOrigin, nextReference, settleReference, shift, target, word } from "../references.as";
import { fromOf, lengthOf, regionCount, startOf } from "../regions.as";

const PIECE: i32 = 4096;

function evidenceIn(start: i32, from: i32, length: i32): i32 {
  const end = from + length;
  let evidence = 0;
  enterRegion(start, from, length);
  for (let at = nextReference(from, end); at < end; at = nextReference(at + field.bytes, end)) {
    const actual = newWord(at + shift);
    const predicted = field.valueFor(target + shiftOf(target), newOrigin);
    // A short field is too often right by chance.
    evidence += i32(field.bits > 12 && predicted !== field.read(word) && predicted === field.read(actual));
    settleReference(at, actual);
  }
  return evidence;
}

/** About how many references changed just as the map says, going by one in `every` pieces of new. */
export function countEvidence(every: i32): i32 {
  let evidence = 0;
  for (let region = 0; region < regionCount; region++) {
    const end = startOf(region) + lengthOf(region);
    for (let start = startOf(region); start < end; ) {
      const length = min(end - start, PIECE - (start % PIECE));
      if ((start / PIECE) % every === 0)
        evidence += every * evidenceIn(start, fromOf(region) + start - startOf(region), length);
      start += length;
    }
  }
  return evidence;
}
