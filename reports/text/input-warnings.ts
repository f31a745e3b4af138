/** What a reader must know about the pairs before trusting a size. The terminal and the report say the same. */
import type { PairRecord, Plan } from "../../record/results.js";
import { listed, significant, whole } from "../../record/units.js";

const namesOf = (pairs: PairRecord[]): string => listed(pairs.map(({ name }) => name));

const REPACKING_NOTE =
  "With --unpack, the patches rebuild what the archives hold, and not the archives. " +
  "A real updater must keep the files unpacked, or repack them to the same bytes if a hash or signature covers the archive.";

export function compressedInputsWarning(subject: string, formats: string[], advice: string): string {
  return (
    `Warning: the inputs of ${subject} are compressed (${formats.join(", ")}). ` +
    "Compression hides what two versions share, so the patches can be many times too large, and their ranking says little. " +
    advice
  );
}

function compressionWarning(pairs: PairRecord[], unpacked: boolean): string {
  const formats = [...new Set(pairs.flatMap(({ compressed }) => compressed ?? []))];
  const advice = unpacked
    ? "--unpack does not open what is inside a folder or another archive: unpack those yourself."
    : "Add --unpack if the inputs are zip files or are compressed as a whole, like a .tar.gz. Unpack compressed files inside a folder or an archive yourself.";
  return compressedInputsWarning(namesOf(pairs), formats, advice);
}

function unmatchedWarning(pairs: PairRecord[]): string {
  const unmatched = pairs.reduce((sum, pair) => sum + (pair.unmatchedBytes ?? 0), 0);
  const share = (100 * unmatched) / pairs.reduce((sum, pair) => sum + pair.new.bytes, 0);
  return (
    `In ${namesOf(pairs)}, ${whole(unmatched)} bytes of new (${significant(share)}%) had no old file of the same path. ` +
    "An algorithm that goes file by file has nothing to patch them from. " +
    "If files were renamed, as they are with hashes in their names, measure with --as-tar too."
  );
}

export function inputWarnings(
  pairs: PairRecord[],
  { unpack = false }: Pick<Plan["settings"], "unpack"> = {},
): string[] {
  const compressed = pairs.filter((pair) => pair.compressed);
  const unmatched = pairs.filter((pair) => pair.unmatchedBytes);
  return [
    ...(unpack ? [REPACKING_NOTE] : []),
    ...(compressed.length > 0 ? [compressionWarning(compressed, unpack)] : []),
    ...(unmatched.length > 0 ? [unmatchedWarning(unmatched)] : []),
  ];
}

/** Bytes with no old file matter less than the other differences between configs if they are below this share of new. */
const FEW_UNMATCHED = 0.05;

/** The warnings that may overturn the ranking, which the page shows above the answer. */
export function seriousInputWarnings(pairs: PairRecord[], settings: Pick<Plan["settings"], "unpack">): string[] {
  const affected = pairs.filter(
    ({ compressed, unmatchedBytes = 0, new: next }) => compressed || unmatchedBytes > FEW_UNMATCHED * next.bytes,
  );
  return inputWarnings(affected, settings).filter((warning) => warning !== REPACKING_NOTE);
}
