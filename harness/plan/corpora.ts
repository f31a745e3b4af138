/** Turns what a user types for a corpus into pairs on disk. */
import { existsSync } from "node:fs";
import { type About, MiB } from "../../algorithms/algorithm.js";
import { findParam, suggest } from "../../algorithms/params.js";
import { BUNDLED, bundledManifest } from "../../corpus/bundled.js";
import { corpusOfGit } from "../../corpus/git-history.js";
import { corpusOfManifest } from "../../corpus/manifest.js";
import { type CorpusSource, corpusOfNpm, type Series } from "../../corpus/pair.js";
import { GENERATORS, syntheticCorpus } from "../../corpus/synthetic.js";
import { corpusOfFolder } from "../../corpus/versions-folder.js";
import { InputError } from "../../files/errors.js";
import { relativeTo } from "../../files/json-file.js";
import { isFolder } from "../../files/read.js";
import { parseAxis, parseSpec, type Spec } from "./spec.js";

const MAX_PAIRS = 100_000;

const SYNTHETIC = {
  name: "synthetic",
  description: "generated pairs, each with one kind of change",
  params: {
    kind: { default: "all", values: ["all", ...Object.keys(GENERATORS)], description: "the kind of change" },
    size: { default: 256 * 1024, min: 0, max: 1024 * MiB, description: "bytes in old" },
    rate: { default: 0.01, min: 0, max: 1, description: "share of the bytes that is changed" },
    seed: { default: 1, min: 0, max: 2 ** 31 - 1, description: "seed of the generator" },
  },
};
const GIT = {
  name: "git:PATH",
  description: "the history of a file or folder in a git repository",
  params: {
    ref: { default: "HEAD", description: "where the history ends" },
    last: { default: 10, min: 2, max: MAX_PAIRS, description: "how many versions" },
  },
};
const NPM = {
  name: "npm:PACKAGE",
  description: "published versions of an npm package",
  params: {
    versions: { default: "", description: "exact versions, oldest first, with commas" },
    file: { default: "", description: "a file or folder in the package; none is the whole tarball" },
  },
};
const FOLDER = {
  name: "PATH",
  description: "a manifest, or a folder of versions",
  params: {
    like: { default: "", description: "in a folder with several builds, one name from the series to measure" },
    versions: { default: "", description: "names in the folder, oldest first, with commas" },
  },
};

export const CORPORA: About[] = [
  ...Object.entries(BUNDLED).map(([name, description]) => ({ name, description })),
  SYNTHETIC,
  GIT,
  NPM,
  FOLDER,
];

/** Checks a spec's keys, and returns a function that gives the values of each. */
function settingsOf(about: About, { settings }: Spec): <T>(key: string) => T[] {
  for (const key of settings.keys()) findParam(about, key);
  return <T>(key: string) =>
    parseAxis(about, key, settings.get(key) ?? String(findParam(about, key).default)).values as T[];
}

function synthetic(spec: Spec): CorpusSource {
  const values = settingsOf(SYNTHETIC, spec);
  const kinds = values<string>("kind").includes("all") ? Object.keys(GENERATORS) : values<string>("kind");
  const options = { sizes: values<number>("size"), rates: values<number>("rate"), seeds: values<number>("seed") };
  const count = kinds.length * options.sizes.length * options.rates.length * options.seeds.length;
  if (count > MAX_PAIRS)
    throw new InputError(`that synthetic corpus has ${count} pairs, and the limit is ${MAX_PAIRS}`);
  return syntheticCorpus(kinds, options);
}

export function findCorpus(text: string, folder: string, series: Series, log: (message: string) => void): CorpusSource {
  const spec = parseSpec(text);
  const [, scheme, target] = /^(git|npm):(.+)$/.exec(spec.name) ?? [];
  if (Object.hasOwn(BUNDLED, text)) return corpusOfManifest(bundledManifest(text), log);
  if (spec.name === SYNTHETIC.name) return synthetic(spec);
  if (scheme === "git") {
    const values = settingsOf(GIT, spec);
    const range = { ref: values<string>("ref")[0], last: values<number>("last")[0], asked: spec.settings.has("last") };
    return corpusOfGit(relativeTo(folder, target), range, series, log);
  }
  if (scheme === "npm") {
    const values = settingsOf(NPM, spec);
    return corpusOfNpm(
      target,
      values<string>("versions").filter(Boolean),
      values<string>("file")[0] || undefined,
      series,
      log,
    );
  }
  const path = relativeTo(folder, text);
  if (existsSync(path)) return isFolder(path) ? corpusOfFolder(path, series, log) : corpusOfManifest(path, log);
  const named = relativeTo(folder, spec.name);
  if (existsSync(named) && isFolder(named)) {
    const versions = settingsOf(FOLDER, spec)<string>("versions").filter(Boolean);
    return corpusOfFolder(named, series, log, { like: spec.settings.get("like")?.trim(), versions });
  }
  const hint = /[./\\]/.test(text)
    ? `There is no ${path}.`
    : suggest(
        spec.name,
        CORPORA.map(({ name }) => name),
      );
  throw new InputError(`unknown corpus "${text}". ${hint}`);
}

/**
 * Throws if `--series` is used on a corpus of fixed pairs. `first` only warns, since scripts pass it with any corpus.
 */
export function requireSeries({ name, isSeries }: CorpusSource, series: Series, log: (message: string) => void): void {
  if (isSeries || series === "consecutive") return;
  const problem = `--series ${series} needs a series of versions (a folder of them, git: or npm:), and the corpus ${name} has fixed pairs`;
  if (series !== "first") throw new InputError(problem);
  log(`Warning: ${problem}. They are measured as they are.`);
}
