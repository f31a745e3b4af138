/** The releases as the user has them, before anything is unpacked. The printed commands name these files. */
import { resolve } from "node:path";
import { canDecompress } from "../../../corpus/archives/decompress.js";
import { archiveFormatOf } from "../../../corpus/compression.js";
import type { Side } from "../../../corpus/input.js";
import { corpusOfFiles, type Pair } from "../../../corpus/pair.js";
import { InputError } from "../../../files/errors.js";
import { findCorpus } from "../../plan/corpora.js";
import type { Selection } from "../../plan/selection.js";
import { openInputs } from "../patches/inputs.js";
import { unpackInputs } from "../patches/packing.js";

export interface Releases {
  /** The pairs from each old release to the newest, oldest first. */
  direct: Pair[];
  /** How many pairs lead from one release to the next. `--series updates` lists those first. */
  steps: number;
  hasArchives: boolean;
}

function isArchive({ folder, path }: Side): boolean {
  const format = folder ? undefined : archiveFormatOf(path);
  return format !== undefined && (format === "tar" || format === "zip" || canDecompress(format));
}

/** Of the pairs of `--series updates`, returns those that lead to the newest release, oldest first. */
export function directPairs<T>(pairs: T[], steps: number): T[] {
  return [...pairs.slice(steps), pairs[steps - 1]];
}

/** Throws now if `encode --unpack` would refuse these releases later. */
export async function requireUnpackable({ direct }: Releases): Promise<void> {
  for (const pair of direct) await unpackInputs(openInputs(pair.old.path, pair.new.path));
}

export function findReleases({ files, corpus }: Selection, log: (message: string) => void): Releases {
  if (!files && !corpus) throw new InputError("give OLD and NEW, or --corpus with a folder of releases");
  const source = files ? corpusOfFiles(...files) : findCorpus(corpus ?? "", resolve(), "updates", log);
  if (!files && !source.isSeries)
    throw new InputError(
      `choose needs a series of releases (a folder of them, git: or npm:), and the corpus ${source.name} has fixed pairs`,
    );
  const steps = (source.pairs.length + 1) / 2;
  const direct = directPairs(source.pairs, steps).map((pair) => pair.load());
  return { direct, steps, hasArchives: direct.some((pair) => isArchive(pair.old) || isArchive(pair.new)) };
}
