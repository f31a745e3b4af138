/** Downloads, unpacks and tars the chosen pairs as the settings ask, and describes them for results.json. */
import { tarPairs } from "../../corpus/archives/as-tar.js";
import { archiveFormatOf } from "../../corpus/compression.js";
import { fetchAhead } from "../../corpus/npm.js";
import type { Pair, PairSource } from "../../corpus/pair.js";
import { traitsOf } from "../../corpus/traits.js";
import { InputError } from "../../files/errors.js";
import type { PairRecord, Plan } from "../../record/results.js";

type Log = (message: string) => void;

/**
 * Describes a pair for results.json. `contents` is the pair before --as-tar, because a tar would hide compressed files.
 * Paths do not matter in a tar, so `unmatchedBytes` is dropped for one.
 */
function recordOf(pair: Pair, contents: Pair): PairRecord {
  const side = ({ version, bytes, sha256 }: Pair["old"]): PairRecord["old"] => ({ version, bytes, sha256 });
  const traits = traitsOf(contents);
  if (!pair.new.folder) delete traits.unmatchedBytes;
  return { name: pair.name, kind: pair.kind, group: pair.group, old: side(pair.old), new: side(pair.new), ...traits };
}

async function unpacked(pairs: Pair[], log: Log): Promise<Pair[]> {
  const { unpackPairs } = await import("../../corpus/archives/unpack.js");
  return unpackPairs(pairs, log);
}

/** Throws if a file is paired with a folder. Call it after unpacking, which turns an archive into a folder. */
function requireSameType({ name, old, new: next }: Pair, unpack: boolean | undefined): void {
  if (old.folder === next.folder) return;
  const file = old.folder ? next : old;
  const hint = !unpack && archiveFormatOf(file.path) ? `. Add --unpack to measure what ${file.version} holds` : "";
  throw new InputError(`${name}: old and new must both be files or both be folders (${old.path}, ${next.path})${hint}`);
}

export async function preparePairs(
  chosen: PairSource[],
  { unpack, asTar }: Plan["settings"],
  log: Log,
): Promise<{ pairs: Pair[]; records: PairRecord[] }> {
  const downloads = chosen.flatMap((pair) => pair.downloads ?? []);
  await fetchAhead(downloads, log);
  const loaded = chosen.map((pair) => pair.load());
  const contents = unpack ? await unpacked(loaded, log) : loaded;
  for (const pair of contents) requireSameType(pair, unpack);
  const pairs = asTar ? tarPairs(contents, log) : contents;
  return { pairs, records: pairs.map((pair, i) => recordOf(pair, contents[i])) };
}
