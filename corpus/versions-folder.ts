import { lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { basename, join } from "node:path";
import { withFile } from "../files/errors.js";
import { textOfName } from "../files/names.js";
import { withoutPointers } from "./lfs.js";
import { type CorpusSource, corpusOfSeries, type Series } from "./pair.js";
import { extensionsOf, inVersionOrder } from "./version-order.js";

/** What file managers leave in a folder. */
const CLUTTER = /^(\..*|thumbs\.db|desktop\.ini|__MACOSX)$/i;
/** What is published beside releases: notes, checksums and signatures. */
const NOTES = /^(readme|licen[cs]e|copying|notice|changelog|changes|news|release.?notes|keys)(\.[a-z]+)*$/i;
const CHECKSUMS = /(^|[-_.])((sha|md5|b2)\d*sums?|shasums\d*|checksums?)(\.[a-z]+)*$/i;
const SIDECARS = /\.(sha\d+|md5|asc|sig|minisig|blockmap|zsync)(\.txt)?$/i;

interface Entry {
  name: string;
  isLink: boolean;
  /** Of what a link leads to. Absent if that is nothing. */
  stats: Stats | undefined;
}

function entriesOf(folder: string): Entry[] {
  return withFile("read", folder, () => readdirSync(folder, "buffer"))
    .filter((name) => !CLUTTER.test(name.toString("latin1")))
    .map((bytes) => {
      const name = textOfName(bytes, "the name", folder);
      const path = join(folder, name);
      return withFile("read", path, () => ({
        name,
        isLink: lstatSync(path).isSymbolicLink(),
        stats: statSync(path, { throwIfNoEntry: false }),
      }));
    });
}

const isNumbered = ({ name }: Entry): boolean => /\d/.test(name.slice(0, name.length - extensionsOf(name).length));
const typeOf = ({ name, stats }: Entry): string => (stats?.isDirectory() ? "/" : extensionsOf(name).toLowerCase());

function isCompanion({ name, stats }: Entry): boolean {
  const isSpecial = stats !== undefined && !stats.isFile() && !stats.isDirectory();
  return isSpecial || [NOTES, CHECKSUMS, SIDECARS].some((pattern) => pattern.test(name));
}

/** Among numbered versions, an entry with no number is a stray if it is a link, such as "latest", or of another type. */
function versionsAmong(entries: Entry[]): Entry[] {
  const candidates = entries.filter((entry) => !isCompanion(entry));
  // The notes or the signatures may be the very thing to measure.
  if (candidates.length === 0) return entries;
  const numbered = candidates.filter(isNumbered);
  if (numbered.length < 2) return candidates;
  const types = new Set(numbered.map(typeOf));
  return candidates.filter((entry) => isNumbered(entry) || (!entry.isLink && types.has(typeOf(entry))));
}

/** Each file, or each subfolder, is one version. */
export function corpusOfFolder(folder: string, series: Series, log: (message: string) => void): CorpusSource {
  const entries = entriesOf(folder);
  const kept = new Set(versionsAmong(entries));
  const strays = entries.filter((entry) => !kept.has(entry)).map(({ name }) => name);
  if (strays.length > 0)
    log(`Not taken as versions in ${folder}: ${strays.join(", ")}. A manifest can pair any files.`);
  const names = inVersionOrder([...kept].map(({ name }) => name));
  if (![...kept].every(isNumbered))
    log(
      `Not every name in ${folder} has a number, so check the order: ${names.join(", ")}. A manifest can set another.`,
    );
  const versions = names.map((name) => ({ name, locate: () => withoutPointers(join(folder, name)) }));
  return corpusOfSeries(basename(folder), `the folder ${folder}`, versions, series);
}
