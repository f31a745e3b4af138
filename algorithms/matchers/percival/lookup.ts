import { type Bytes, matchForward } from "../../bytes.js";
import { GRAM, Grams } from "./grams.js";
import { spareBefore, suffixArray } from "./suffix-array.js";

/** Building the filter costs about one lookup for every so many bytes of old, so it waits until as many are spent. */
const BYTES_PER_LOOKUP = 96;

/** bsdiff's bisection of old's sorted suffixes. Which of several equal matches it finds depends on its exact path. */
export class Lookup {
  /** Where the last match starts in old. */
  from = 0;
  /** Equal bytes compared so far. */
  compared = 0;
  /**
   * bsdiff takes a suffix that ends while it still matches to be the larger string, and so can compare much and find
   * little. Set this for the true order, in which the match is always the longest.
   */
  trueOrder = false;
  private readonly suffixes: Int32Array;
  private lookups = 0;
  private grams: Grams | undefined;

  constructor(
    private readonly old: Bytes,
    private readonly next: Bytes,
  ) {
    this.suffixes = suffixArray(old.array);
  }

  /** The length of the match for new from `at` on. */
  find(at: number): number {
    const { suffixes, old, next } = this;
    const wanted = next.length - at;
    this.lookups++;
    let low = 0;
    let high = old.length;
    let lowLength = 0;
    let highLength = 0;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      const from = suffixes[middle];
      const limit = Math.min(old.length - from, wanted);
      // What both ends share with new, so does every suffix between them.
      const length = this.extend(from, at, Math.min(lowLength, highLength), limit);
      const smaller =
        length < limit ? old.array[from + length] < next.array[at + length] : this.trueOrder && length < wanted;
      if (smaller) {
        low = middle;
        lowLength = length;
      } else {
        high = middle;
        highLength = length;
      }
    }
    // The last rank is never a middle.
    if (high === old.length) highLength = this.extend(suffixes[high], at, 0, Math.min(high - suffixes[high], wanted));
    this.from = suffixes[lowLength > highLength ? low : high];
    return Math.max(lowLength, highLength);
  }

  /** True only if `find` would give the longest match there is, and fewer than `GRAM` bytes. It is far quicker. */
  surelyShort(at: number): boolean {
    const { old, next } = this;
    if (at + GRAM > next.length || this.lookups * BYTES_PER_LOOKUP < old.length) return false;
    this.grams ??= new Grams(old, spareBefore(this.suffixes));
    if (!this.grams.lacks(next, at)) return false;
    // Only a suffix that ends while it still matches can lead the bisection astray.
    for (let length = Math.min(GRAM - 1, old.length); length > 0; length--) {
      const from = old.length - length;
      if (old.array[from] === next.array[at] && matchForward(old, from, next, at, length) === length) return false;
    }
    return true;
  }

  private extend(from: number, at: number, known: number, limit: number): number {
    const more = matchForward(this.old, from + known, this.next, at + known, limit - known);
    this.compared += more;
    return known + more;
  }
}
