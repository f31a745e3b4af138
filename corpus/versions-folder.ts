import { lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError, withFile } from "../files/errors.js";
import { textOfName } from "../files/names.js";
import { withoutPointers } from "./lfs.js";
import { doubtAbout, seriesAmong } from "./one-series.js";
import { type CorpusSource, corpusOfSeries, type Series } from "./pair.js";
import { extensionsOf, parseReleaseNames } from "./release-name.js";
import { inVersionOrder } from "./version-order.js";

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

const isNumbered = ({ name }: { name: string }): boolean => parseReleaseNames([name])[0].numbers.length > 0;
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

/** How the user picks versions from a folder. */
export interface Choice {
  /** One name. The versions are those of the same product and build. */
  like?: string;
  /** Every name, oldest first. */
  versions?: string[];
}

type Log = (message: string) => void;

const MAX_SERIES_SHOWN = 8;

function refuseMixture(folder: string, names: string[], doubt: string): never {
  const series = seriesAmong(names).filter(({ length }) => length > 1 && length < names.length);
  const choices = series.slice(0, MAX_SERIES_SHOWN).map((each) => `  :like=${each[0]}   (${each.length} versions)`);
  throw new InputError(
    [
      `the folder ${folder} is not clearly one series: ${doubt}.`,
      ...(choices.length > 0 ? ["To choose a series, add one of these to the path in --corpus:", ...choices] : []),
      "To set the versions yourself, add :versions=NAME,NAME with the oldest first.",
    ].join("\n"),
  );
}

function findVersions(folder: string, entries: Entry[], like: string | undefined, log: Log): string[] {
  const kept = new Set(like ? entries : versionsAmong(entries));
  const strays = entries.filter((entry) => !kept.has(entry)).map(({ name }) => name);
  if (strays.length > 0)
    log(`Not taken as versions in ${folder}: ${strays.join(", ")}. A manifest can pair any files.`);
  const all = [...kept].map(({ name }) => name);
  const names = inVersionOrder(like ? (seriesAmong(all).find((series) => series.includes(like)) ?? []) : all);
  const doubt = doubtAbout(names);
  if (doubt) refuseMixture(folder, names, doubt);
  if (!names.every((name) => isNumbered({ name })))
    log(
      `Not every name in ${folder} has a number, so check the order. To set it, add :versions=NAME,NAME to the path.`,
    );
  return names;
}

/** Each file, or each subfolder, is one version. */
export function corpusOfFolder(folder: string, series: Series, log: Log, choice: Choice = {}): CorpusSource {
  const { like, versions: listed = [] } = choice;
  if (like && listed.length > 0) throw new InputError(`${folder}: give either like or versions, not both`);
  const entries = entriesOf(folder);
  const absent = (like ? [like] : listed).find((wanted) => !entries.some(({ name }) => name === wanted));
  if (absent) throw new InputError(`the folder ${folder} has no ${absent}`);
  const names = listed.length > 0 ? listed : findVersions(folder, entries, like, log);
  const versions = names.map((name) => ({ name, locate: () => withoutPointers(join(folder, name)) }));
  const corpus = corpusOfSeries(basename(folder), `the folder ${folder}`, versions, series);
  log(`Order of versions: ${names.join(", ")}`);
  return corpus;
}
