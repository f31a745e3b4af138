/** Finds the corpus that a selection names, and chooses its pairs. Nothing is downloaded. */
import { resolve } from "node:path";
import { distance } from "fastest-levenshtein";
import picomatch from "picomatch";
import { suggest } from "../../algorithms/params.js";
import { type CorpusSource, corpusOfFiles, type PairSource, type Series } from "../../corpus/pair.js";
import { samplePairs } from "../../corpus/sample.js";
import { InputError } from "../../files/errors.js";
import type { Plan } from "../../record/results.js";
import type { ConfigFile } from "./config-file.js";
import { findCorpus, requireSeries } from "./corpora.js";
import type { Selection } from "./selection.js";

/** With `bash`, a star also matches a slash, since a pair's name is not a path. */
const GLOB_OPTIONS = { dot: true, bash: true, windows: false };

/** The names with a part that is most like the plain characters of a glob. */
function nearest(glob: string, names: string[]): string[] {
  const plain = glob.replace(/[*?[\]{}()!]/g, "");
  const gapOf = (name: string): number =>
    Math.min(...Array.from(name, (_, at) => distance(plain, name.slice(at, at + plain.length))));
  const gaps = names.map((name) => ({ name, gap: gapOf(name) })).sort((a, b) => a.gap - b.gap);
  return gaps.slice(0, 3).map(({ name }) => name);
}

function namesMatching(pattern: string, names: Set<string>, corpus: string): string[] {
  if (names.has(pattern)) return [pattern];
  const all = [...names];
  if (!/[*?[{(]|^!/.test(pattern))
    throw new InputError(`the corpus ${corpus} has no pair "${pattern}". ${suggest(pattern, all)}`);
  const isMatch = picomatch(pattern, GLOB_OPTIONS);
  const found = all.filter((name) => isMatch(name));
  if (found.length > 0) return found;
  throw new InputError(
    `the corpus ${corpus} has no pair that matches "${pattern}". The nearest names are ${nearest(pattern, all).join(", ")}.`,
  );
}

/** Each of `wanted` is a pair's exact name, or else a glob. */
export function choosePairs({ name, pairs }: CorpusSource, wanted: string[] = []): PairSource[] {
  const names = new Set<string>();
  for (const pair of pairs) {
    if (names.has(pair.name)) throw new InputError(`the corpus ${name} has two pairs named "${pair.name}"`);
    names.add(pair.name);
  }
  const chosen = new Set(wanted.flatMap((pattern) => namesMatching(pattern, names, name)));
  return wanted.length > 0 ? pairs.filter((pair) => chosen.has(pair.name)) : pairs;
}

export interface SelectedPairs {
  source: CorpusSource;
  series: Series;
  chosen: PairSource[];
  /** Whether the user asked for certain pairs, even if those are all there are. */
  isNarrowed: boolean;
  subset: Plan["corpus"]["subset"];
}

export function selectPairs(
  selection: Selection,
  file: ConfigFile,
  seed: number,
  log: (message: string) => void,
): SelectedPairs {
  const { files, corpus } = selection;
  if (files && corpus) throw new InputError("give either two files or --corpus, not both");
  const series = selection.series ?? file.series ?? "consecutive";
  const source = files
    ? corpusOfFiles(...files)
    : findCorpus(corpus ?? file.corpus ?? "licenses", corpus ? resolve() : file.folder, series, log);
  const typedCorpus = Boolean(files || corpus);
  if (selection.series || !typedCorpus) requireSeries(source, series, log);

  // The config file's choice of pairs applies only to the config file's own corpus.
  const fromFile = typedCorpus ? undefined : file;
  const patterns = selection.pairs?.length ? selection.pairs : (fromFile?.pairs ?? []);
  const matching = choosePairs(source, patterns);
  const sample = selection.sample ?? fromFile?.sample ?? Infinity;
  const isSampled = sample < matching.length;
  const chosen = isSampled ? samplePairs(matching, sample, seed) : matching;
  const of = source.pairs.length;
  const subset = { of, ...(matching.length < of && { patterns }), ...(isSampled && { sample, seed }) };
  return {
    source,
    series,
    chosen,
    isNarrowed: patterns.length > 0 || isSampled,
    subset: chosen.length < of ? subset : undefined,
  };
}
