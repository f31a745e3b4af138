import { basename, resolve } from "node:path";
import { InputError } from "../files/errors.js";
import { sha256 } from "../files/read.js";
import { describeSide, type Side } from "./input.js";
import { withoutPointers } from "./lfs.js";
import { fetchFromNpm, type NpmFile } from "./npm.js";
import { inVersionOrder } from "./version-order.js";

export interface Pair {
  name: string;
  /** The kind of data, such as text or executable. */
  kind: string;
  /** Pairs of one product or history share a group, and are not independent. Absent: a group of its own. */
  group?: string;
  old: Side;
  new: Side;
}

/** A pair that is fetched or generated only if it is chosen. */
export interface PairSource {
  name: string;
  /** The kind, group and sizes, as far as they are known without loading it. */
  kind?: string;
  group?: string;
  bytes?: [old: number, next: number];
  /** What `load` will fetch, so that it can be fetched for many pairs at once. */
  downloads?: NpmFile[];
  load(): Pair;
}

export interface CorpusSource {
  name: string;
  /** Absent where nobody has given one. The inputs' hashes then stand in for it. */
  version?: string;
  /** Whether its pairs come from a series of versions, which could be paired in another way. */
  isSeries?: boolean;
  pairs: PairSource[];
}

/**
 * How a series of versions becomes pairs: each with the one before, with the first, or with the newest.
 * `updates` has both ways to reach the newest: step by step, and directly.
 */
export const SERIES = ["consecutive", "first", "last", "updates"] as const;
export type Series = (typeof SERIES)[number];

export interface Version {
  name: string;
  download?: NpmFile;
  /** Puts the version on disk, and returns its path. */
  locate(): string;
}

export function makePair(name: string, kind: string | undefined, old: Side, next: Side): Pair {
  return { name, kind: kind ?? (old.folder ? "folder" : "file"), old, new: next };
}

/** The same pair with other inputs. A kind that only told files from folders follows them. */
export function withSides(pair: Pair, old: Side, next: Side): Pair {
  const isPlain = pair.kind === (pair.old.folder ? "folder" : "file");
  return { ...pair, ...makePair(pair.name, isPlain ? undefined : pair.kind, old, next) };
}

/** The places of old and new among `count` versions. */
function stepsOf(count: number, series: Series): [number, number][] {
  const older = Array.from({ length: count - 1 }, (_, i) => i);
  if (series === "updates") return [...stepsOf(count, "consecutive"), ...stepsOf(count, "last").slice(0, -1)];
  if (series === "last") return older.map((i) => [i, count - 1]);
  return older.map((i) => [series === "first" ? 0 : i, i + 1]);
}

function pairsOfVersions(versions: Version[], series: Series, group?: string): PairSource[] {
  const sides: Side[] = [];
  const side = (i: number): Side => {
    sides[i] ??= describeSide(versions[i].locate(), versions[i].name);
    return sides[i];
  };
  return stepsOf(versions.length, series).map(([from, to]) => {
    const name = `${versions[from].name}..${versions[to].name}`;
    const downloads = [from, to].flatMap((i) => versions[i].download ?? []);
    return { name, group, downloads, load: () => ({ ...makePair(name, undefined, side(from), side(to)), group }) };
  });
}

/** One history, whose pairs are one group. `what` is what messages call it. */
export function corpusOfSeries(name: string, what: string, versions: Version[], series: Series): CorpusSource {
  if (versions.length < 2) throw new InputError(`${what} needs at least two versions, and has ${versions.length}`);
  return { name, isSeries: true, pairs: pairsOfVersions(versions, series, name) };
}

export function corpusOfFiles(old: string, next: string): CorpusSource {
  const versions = [old, next].map((path) => ({ name: basename(resolve(path)), locate: () => withoutPointers(path) }));
  return { name: "files", pairs: pairsOfVersions(versions, "consecutive") };
}

export function corpusOfNpm(
  name: string,
  versions: string[],
  file: string | undefined,
  series: Series,
  log: (message: string) => void,
): CorpusSource {
  const sorted = inVersionOrder(versions);
  if (sorted.some((version, i) => version !== versions[i]))
    log(`The versions of ${name} are paired in the order given. Oldest first, they would be ${sorted.join(", ")}.`);
  const located = versions.map((version) => {
    const download = { name, version, file };
    return { name: version, download, locate: () => fetchFromNpm(download, log) };
  });
  return corpusOfSeries(`npm:${name}`, `the corpus npm:${name}`, located, series);
}

export function versionFromHashes(pairs: Pair[]): string {
  return sha256(pairs.map((pair) => pair.old.sha256 + pair.new.sha256).join()).slice(0, 12);
}
