/** What a reader must know about the pairs before trusting a size. The terminal and the report say the same. */
import type { PairRecord } from "../record/results.js";
import { listed, significant, whole } from "../units.js";

const namesOf = (pairs: PairRecord[]): string => listed(pairs.map(({ name }) => name));

function compressionWarning(pairs: PairRecord[]): string {
  const formats = [...new Set(pairs.flatMap(({ compressed }) => compressed ?? []))];
  return (
    `Warning: the inputs of ${namesOf(pairs)} are compressed (${formats.join(", ")}). ` +
    "Compression hides what two versions share, so the patches can be many times too large, and their ranking says little. " +
    "Unpack the inputs, and measure those."
  );
}

function unmatchedWarning(pairs: PairRecord[]): string {
  const unmatched = pairs.reduce((sum, pair) => sum + (pair.unmatchedBytes ?? 0), 0);
  const share = (100 * unmatched) / pairs.reduce((sum, pair) => sum + pair.new.bytes, 0);
  return (
    `In ${namesOf(pairs)}, ${whole(unmatched)} bytes of new (${significant(share)}%) had no old file of the same path. ` +
    "An algorithm that goes file by file has nothing to patch them from. " +
    "If files were renamed, as they are with hashes in their names, measure tars of the folders too."
  );
}

export function inputWarnings(pairs: PairRecord[]): string[] {
  const compressed = pairs.filter((pair) => pair.compressed);
  const unmatched = pairs.filter((pair) => pair.unmatchedBytes);
  return [
    ...(compressed.length > 0 ? [compressionWarning(compressed)] : []),
    ...(unmatched.length > 0 ? [unmatchedWarning(unmatched)] : []),
  ];
}
