/** What a user asks to have measured, and the defaults that fill in the rest. */
import { availableParallelism } from "node:os";
import type { Pair, Series } from "../../corpus/pair.js";
import { InputError } from "../../files/errors.js";
import type { Plan } from "../../record/results.js";
import { type Compressor, compressorTitle, DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { parseCompressor } from "./compressor-spec.js";
import { type ConfigFile, settingsSchema } from "./config-file.js";
import { countConfigs, type Grid } from "./configs.js";
import type { Observer } from "./observer.js";

export const DEFAULT_ALGORITHMS = ["fossil", "dez", "rsync", "vcdiff", "gzip", "brotli"];
export const DEFAULTS = { rounds: 5, roundsIfSmall: 10, roundsIfLarge: 3, timeout: 300, seed: 1 };
/** A run within these limits gets more rounds by default. They narrow its intervals, and cost only seconds. */
const SMALL_RUN = { configs: 3, cells: 12, bytes: 2 ** 20 };
/** A sweep of more configs gets fewer rounds. Neighbouring configs confirm each other there. */
const LARGE_SWEEP = 100;

export interface Selection {
  /** An old and a new file or folder, in place of a corpus. */
  files?: [old: string, next: string];
  /** Default: `licenses`. */
  corpus?: string;
  series?: Series;
  /** Names of pairs, or globs such as `*-minor`. */
  pairs?: string[];
  /** Take only this many of the pairs, spread over their kinds and groups. `seed` decides which. */
  sample?: number;
  /** Algorithm specs, such as `dez:hsize=4..32` or `./mine.ts`. */
  algorithms?: string[];
  /** A config file. The other options override it. */
  config?: string;
  sizesOnly?: boolean;
  /** Measure what is inside tar, zip and compressed inputs. */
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
  /** How many cells may be measured at once, except while timing. Default: one for each core. */
  jobs?: number;
  observer?: Observer;
}

/**
 * Takes each setting from the selection, or else the config file, or else the defaults. `named` is the compressor, if
 * the user chose one.
 */
export function mergeSettings(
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

export function defaultRounds(grids: Grid[], pairs: Pair[]): number {
  const configs = countConfigs(grids);
  if (configs > LARGE_SWEEP) return DEFAULTS.roundsIfLarge;
  const bytes = pairs.reduce((sum, pair) => sum + pair.old.bytes + pair.new.bytes, 0);
  const isSmall = configs <= SMALL_RUN.configs && configs * pairs.length <= SMALL_RUN.cells && bytes <= SMALL_RUN.bytes;
  return isSmall ? DEFAULTS.roundsIfSmall : DEFAULTS.rounds;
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
    ...flag("--sample", selection.sample),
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
