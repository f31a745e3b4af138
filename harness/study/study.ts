/** What `run`, `tune`, `check` and `compare` share: choosing pairs, contenders and settings, and a lab to measure in. */
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { corpusOfFiles, type Pair, type Series, versionFromHashes } from "../../corpus/pair.js";
import { InputError } from "../../files/errors.js";
import { inputWarnings } from "../../reports/analysis/input-warnings.js";
import { chooseReference } from "../../reports/analysis/reference.js";
import type { PairRecord, Plan } from "../../reports/record/results.js";
import { counted, whole } from "../../reports/units.js";
import { VERSION } from "../contenders/fingerprint.js";
import type { Scope } from "../contenders/resolve.js";
import type { Config } from "../contenders/source.js";
import { Lab } from "../measure/lab.js";
import type { Observer } from "../measure/progress.js";
import { Trial } from "../measure/trial.js";
import { requireValgrind } from "../measure/valgrind.js";
import { Workers } from "../measure/workers.js";
import { type Compressor, compressorTitle, DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { parseCompressor } from "./compressor-spec.js";
import { type ConfigFile, readConfigFile, settingsSchema } from "./config-file.js";
import { expandGrids, type Grid, resolveGrids } from "./configs.js";
import { choosePairs, findCorpus, requireSeries } from "./corpora.js";
import { preparePairs } from "./prepare.js";
import { gridSize } from "./spec.js";

export const DEFAULT_ALGORITHMS = ["fossil", "dez", "rsync", "vcdiff", "gzip", "brotli"];
export const DEFAULTS = { rounds: 5, roundsIfSmall: 12, timeout: 300, seed: 1 };
/** Rounds are what narrows an interval, so a study gets more of them where they cost only seconds. */
const SMALL_STUDY = { cells: 24, bytes: 2 ** 20 };
/** More cells than this is taken for a mistake in a range. */
const MAX_CELLS = 200_000;

export interface Selection {
  /** An old and a new file or folder, in place of a corpus. */
  files?: [old: string, next: string];
  /** Default: `licenses`. */
  corpus?: string;
  series?: Series;
  pairs?: string[];
  /** Specs. */
  algorithms?: string[];
  /** A config file. The other options override it. */
  config?: string;
  sizesOnly?: boolean;
  /** Measure what is inside gzip, tar and zip inputs. */
  unpack?: boolean;
  /** Give a folder to file algorithms as one reproducible tar. */
  asTar?: boolean;
  /** The compressor behind `compressed_bytes`, such as `gzip:level=6`. Default: Brotli at quality 9. */
  compressor?: string;
  /** Count instructions too. It needs Valgrind. */
  instructions?: boolean;
  /** The label of the config that ratios are against. Default: the first that is not a baseline. */
  reference?: string;
  rounds?: number;
  /** Seconds for one call. */
  timeout?: number;
  /** Resident bytes for all workers together. Default: half of the machine's or the job's. */
  maxMemory?: number;
  seed?: number;
  /** Cells sized at once. Default: one for each core. */
  jobs?: number;
  observer?: Observer;
}

export interface Study {
  corpus: Plan["corpus"];
  pairs: Pair[];
  /** The pairs as results record them. */
  records: PairRecord[];
  /** The names of all the corpus's pairs, chosen or not. */
  allPairs: string[];
  grids: Grid[];
  reference: string | undefined;
  settings: Plan["settings"];
  /** Absent unless one was named. */
  compressor: Compressor | undefined;
  workers: Workers;
  lab: Lab;
  observer: Observer;
}

/** Paths that were typed are relative to the working folder, and those in a config file to that file. */
export function scopeOf(file: ConfigFile, typed: boolean): Scope {
  const commands = (file.commands ?? []).map((definition) => ({ definition, folder: file.folder }));
  return { folder: typed ? resolve() : file.folder, commands };
}

function mergeSettings(
  selection: Selection,
  file: ConfigFile,
): Plan["settings"] & { jobs: number; named?: Compressor } {
  const typed = settingsSchema.safeParse(selection);
  if (!typed.success) {
    const [{ path, message }] = typed.error.issues;
    throw new InputError(`${String(path[0])}: ${message}`);
  }
  const { data } = typed;
  const spec = data.compressor ?? file.compressor;
  const named = spec === undefined ? undefined : parseCompressor(spec);
  return {
    sizesOnly: data.sizesOnly ?? file.sizesOnly ?? false,
    rounds: data.rounds ?? file.rounds ?? DEFAULTS.rounds,
    timeout: data.timeout ?? file.timeout ?? DEFAULTS.timeout,
    maxMemory: data.maxMemory ?? file.maxMemory,
    seed: data.seed ?? file.seed ?? DEFAULTS.seed,
    compressor: compressorTitle(named ?? DEFAULT_COMPRESSOR),
    named,
    instructions: (data.instructions ?? file.instructions) || undefined,
    unpack: (data.unpack ?? file.unpack) || undefined,
    asTar: (data.asTar ?? file.asTar) || undefined,
    jobs: data.jobs ?? file.jobs ?? availableParallelism(),
  };
}

function defaultRounds(grids: Grid[], pairs: Pair[]): number {
  const cells = pairs.length * grids.reduce((sum, { axes }) => sum + gridSize(axes), 0);
  const bytes = pairs.reduce((sum, pair) => sum + pair.old.bytes + pair.new.bytes, 0);
  return cells <= SMALL_STUDY.cells && bytes <= SMALL_STUDY.bytes ? DEFAULTS.roundsIfSmall : DEFAULTS.rounds;
}

/** A resumed run gives `earlierRounds`, which then stand in for the default. */
export async function withStudy<T>(
  selection: Selection,
  work: (study: Study) => Promise<T>,
  earlierRounds?: number,
): Promise<T> {
  const { files, observer = {} } = selection;
  const log = (message: string): void => observer.log?.(message);
  const file = readConfigFile(selection.config);
  const { jobs, named: compressor, ...settings } = mergeSettings(selection, file);
  if (settings.instructions) requireValgrind();
  if (files && selection.corpus) throw new InputError("give either two files or --corpus, not both");
  const series = selection.series ?? file.series ?? "consecutive";
  const source = files
    ? corpusOfFiles(...files)
    : findCorpus(
        selection.corpus ?? file.corpus ?? "licenses",
        selection.corpus ? resolve() : file.folder,
        series,
        log,
      );
  const typedCorpus = Boolean(files || selection.corpus);
  if (selection.series || !typedCorpus) requireSeries(source, series, log);
  // Journals that were written before `last` and `updates` existed record no series, and must still resume.
  if (source.isSeries && (series === "last" || series === "updates")) settings.series = series;
  // The file's choice of pairs belongs to the file's corpus.
  const chosen = choosePairs(source, selection.pairs?.length ? selection.pairs : typedCorpus ? [] : file.pairs);
  const typed = selection.algorithms?.length ? selection.algorithms : undefined;
  const specs = typed ?? file.algorithms ?? [...DEFAULT_ALGORITHMS, ...(file.commands ?? []).map(({ name }) => name)];

  return Workers.use({ timeout: settings.timeout, maxMemory: settings.maxMemory }, async (workers) => {
    // Specs come first, so that a typing mistake does not wait for a download.
    const grids = await resolveGrids(specs, scopeOf(file, typed !== undefined), workers);
    const { pairs, records } = await preparePairs(chosen, settings, log);
    settings.rounds = selection.rounds ?? file.rounds ?? earlierRounds ?? defaultRounds(grids, pairs);
    for (const warning of inputWarnings(records, settings)) log(warning);
    const corpus = { name: source.name, version: source.version ?? versionFromHashes(pairs) };
    return work({
      corpus,
      pairs,
      records,
      allPairs: source.pairs.map(({ name }) => name),
      grids,
      reference: selection.reference ?? (typed ? undefined : file.reference),
      settings,
      compressor,
      workers,
      observer,
      lab: new Lab(workers, { jobs, seed: settings.seed, compressor }, observer),
    });
  });
}

export function refuseAbsurd(grids: Grid[], pairs: number): void {
  const configs = grids.reduce((sum, { axes }) => sum + gridSize(axes), 0);
  if (configs * pairs > MAX_CELLS) {
    throw new InputError(
      `${counted(configs, "config")} on ${counted(pairs, "pair")} make ${whole(configs * pairs)} cells, and the limit is ${whole(MAX_CELLS)}; narrow the ranges, or search them with tune`,
    );
  }
}

export function trialsOf(pairs: Pair[], configs: Config[]): Trial[] {
  return pairs.flatMap((pair) => configs.map((config) => new Trial(pair, config)));
}

/** Every config on every pair, and the record of that plan. */
export async function planStudy({
  corpus,
  pairs,
  records,
  grids,
  reference: wanted,
  settings,
  workers,
  observer,
}: Study): Promise<{ plan: Plan; trials: Trial[]; reference: Config | undefined }> {
  refuseAbsurd(grids, pairs.length);
  const { configs, skipped } = await expandGrids(grids, workers);
  for (const { config, reason } of skipped.slice(0, 5)) observer.log?.(`Skipping ${config}: ${reason}`);
  if (skipped.length > 5) observer.log?.(`Skipping ${whole(skipped.length - 5)} more.`);
  const named = configs.map((config) => ({ ...config, baseline: config.contender.baseline }));
  const chosen = chooseReference(named, wanted);
  const reference = configs.find(({ config }) => config === chosen?.config);
  const plan: Plan = {
    deltabench: VERSION,
    corpus,
    pairs: records,
    contenders: [...new Set(grids.map(({ contender }) => contender))].map(
      ({ name, version, code, baseline, wasm, commands, toolchain }) => ({
        name,
        version,
        code,
        baseline,
        wasm,
        commands,
        toolchain,
      }),
    ),
    configs: configs.map(({ config }) => config),
    skipped,
    settings,
    reference: wanted === undefined ? undefined : reference?.config,
  };
  return { plan, trials: trialsOf(pairs, configs), reference };
}

/** The command-line arguments that make the same selection. */
export function argumentsOf(selection: Selection): string[] {
  const flag = (name: string, ...values: (string | number | undefined)[]): string[] =>
    values.flatMap((value) => (value === undefined ? [] : [name, String(value)]));
  return [
    ...(selection.files ?? []).map((path) => (path.startsWith("-") ? `./${path}` : path)),
    ...flag("--config", selection.config),
    ...flag("--corpus", selection.corpus),
    ...flag("--series", selection.series),
    ...flag("--pair", ...(selection.pairs ?? [])),
    ...flag("-a", ...(selection.algorithms ?? [])),
    ...(selection.sizesOnly ? ["--sizes-only"] : []),
    ...(selection.instructions ? ["--instructions"] : []),
    ...(selection.unpack ? ["--unpack"] : []),
    ...(selection.asTar ? ["--as-tar"] : []),
    ...flag("--compressor", selection.compressor),
    ...flag("--reference", selection.reference),
    ...flag("--rounds", selection.rounds),
    ...flag("--timeout", selection.timeout),
    ...flag("--max-memory", selection.maxMemory),
    ...flag("--seed", selection.seed),
    ...flag("--jobs", selection.jobs),
  ];
}
