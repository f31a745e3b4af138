import { readdirSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { withFile } from "./errors.js";
import { type CorpusSource, pairsOfSeries, type Series } from "./pair.js";

/** What file managers leave in a folder. */
const CLUTTER = /^(\..*|thumbs\.db|desktop\.ini)$/i;

/** Numbers count by value, so v10 follows v9. Without its extension, v1.bin comes before v1.1.bin. */
function naturalOrder(a: string, b: string): number {
  const stem = (name: string): string => (/^\.[a-z]/i.test(extname(name)) ? stem(basename(name, extname(name))) : name);
  const compare = (x: string, y: string): number => x.localeCompare(y, "en", { numeric: true });
  return compare(stem(a), stem(b)) || compare(a, b) || (a < b ? -1 : 1);
}

/** Each file, or each subfolder, is one version. */
export function corpusOfFolder(folder: string, series: Series): CorpusSource {
  const versions = withFile("read", folder, () => readdirSync(folder))
    .filter((name) => !CLUTTER.test(name))
    .sort(naturalOrder)
    .map((name) => ({ name, locate: () => join(folder, name) }));
  return { name: basename(folder), pairs: pairsOfSeries(`the folder ${folder}`, versions, series) };
}
