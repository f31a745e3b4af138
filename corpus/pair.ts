import { basename, resolve } from "node:path";
import { InputError } from "../files/errors.js";
import { sha256 } from "../files/read.js";
import { describeSide, type Side } from "./input.js";
import { withoutPointers } from "./lfs.js";

export interface Pair {
  name: string;
  /** The kind of data, such as text or executable. */
  kind: string;
  old: Side;
  new: Side;
}

/** A pair that is fetched or generated only if it is chosen. */
export interface PairSource {
  name: string;
  load(): Pair;
}

export interface CorpusSource {
  name: string;
  /** Absent where nobody has given one. The inputs' hashes then stand in for it. */
  version?: string;
  pairs: PairSource[];
}

/** How a series of versions becomes pairs: each with the one before, or each with the first. */
export const SERIES = ["consecutive", "first"] as const;
export type Series = (typeof SERIES)[number];

export interface Version {
  name: string;
  /** Puts the version on disk, and returns its path. */
  locate(): string;
}

export function makePair(name: string, kind: string | undefined, old: Side, next: Side): Pair {
  if (old.folder !== next.folder) {
    throw new InputError(`${name}: old and new must both be files or both be folders (${old.path}, ${next.path})`);
  }
  return { name, kind: kind ?? (old.folder ? "folder" : "file"), old, new: next };
}

export function pairsOfSeries(what: string, versions: Version[], series: Series): PairSource[] {
  if (versions.length < 2) throw new InputError(`${what} needs at least two versions, and has ${versions.length}`);
  const sides: Side[] = [];
  const side = (i: number): Side => {
    sides[i] ??= describeSide(versions[i].locate(), versions[i].name);
    return sides[i];
  };
  return versions.slice(1).map((version, i) => {
    const before = series === "first" ? 0 : i;
    const name = `${versions[before].name}..${version.name}`;
    return { name, load: () => makePair(name, undefined, side(before), side(i + 1)) };
  });
}

export function corpusOfFiles(old: string, next: string): CorpusSource {
  const versions = [old, next].map((path) => ({ name: basename(resolve(path)), locate: () => withoutPointers(path) }));
  return { name: "files", pairs: pairsOfSeries("a pair", versions, "consecutive") };
}

export function versionFromHashes(pairs: Pair[]): string {
  return sha256(pairs.map((pair) => pair.old.sha256 + pair.new.sha256).join()).slice(0, 12);
}
