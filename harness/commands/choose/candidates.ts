/** What `choose` tries: each config, file by file and as one tar, except where that would take too long. */
import { MiB } from "../../../algorithms/algorithm.js";
import { tarPairs } from "../../../corpus/archives/as-tar.js";
import { walk } from "../../../corpus/input.js";
import type { Pair } from "../../../corpus/pair.js";
import { InputError } from "../../../files/errors.js";
import { binarySize } from "../../../record/units.js";
import { BenchmarkCase } from "../../measure/benchmark-case.js";
import { expandGrids, refuseAbsurd } from "../../plan/configs.js";
import type { Config } from "../../runtimes/contender.js";
import { runtimeOf } from "../../runtimes/index.js";
import { DEFAULT_COMPRESSOR } from "../../worker/compressor.js";
import type { Workspace } from "../workspace.js";
import { directPairs } from "./releases.js";

export const COMPRESSOR_SPEC = `${DEFAULT_COMPRESSOR.name}:level=${DEFAULT_COMPRESSOR.level}`;
/** The full download is this baseline's patch, so it is measured and applied as any other is. */
export const FULL_DOWNLOAD = COMPRESSOR_SPEC;

/** The default specs, each with the largest release on which it is tried. */
export const DEFAULT_SPECS: Record<string, number> = {
  "vcdiff:level=9:checksum=true": Infinity,
  "xdelta3:level=9:secondary=lzma": Infinity,
  zstd: 128 * MiB,
  bsdiff: 128 * MiB,
  hdiffz: 256 * MiB,
  dcz: 64 * MiB,
  dcb: 16 * MiB,
  "percival:format=bsdf2": 128 * MiB,
  relink: 64 * MiB,
  optimal: 16 * MiB,
  mix: 8 * MiB,
};
/** File by file, a program or mix's model starts afresh for each file. With more files than this, that takes too long. */
const MOST_STARTS = 50;

export interface Candidate {
  config: Config;
  asTar: boolean;
  /** From each old release to the newest, oldest first. */
  direct: BenchmarkCase[];
  /** From each release to the next. The last one is also in `direct`. */
  steps: BenchmarkCase[];
  /** Whether decoding fails on a wrong old file, instead of giving wrong output. Undefined until it has been tried. */
  checksItself?: boolean;
}

export interface Skipped {
  spec: string;
  /** Absent if it was skipped both ways. */
  as_tar?: boolean;
  why: "unavailable" | "slow" | "failed" | "memory" | "unsafe" | "behind";
  reason: string;
  /** Its figures for the update from the oldest release, if it got that far. */
  oldest?: { sent_bytes: number; total_ms: number; memory_bytes?: number; needs_node: boolean };
}

export const isProgram = ({ contender }: Config): boolean => runtimeOf(contender.source).timing === "process";

function candidateOf(config: Config, asTar: boolean, pairs: Pair[], steps: number): Candidate {
  const cases = pairs.map((pair) => new BenchmarkCase(pair, config));
  return { config, asTar, direct: directPairs(cases, steps), steps: cases.slice(0, steps) };
}

/** With `typed`, the user named the specs, and none is skipped for being slow. */
export async function listCandidates(
  { grids, pairs, workers }: Workspace,
  steps: number,
  typed: boolean,
): Promise<{ candidates: Candidate[]; skipped: Skipped[] }> {
  refuseAbsurd(grids, pairs.length);
  const expanded = await expandGrids(grids, workers);
  const skipped = expanded.skipped.map(({ config, reason }): Skipped => ({ spec: config, why: "failed", reason }));
  const newest = pairs[steps - 1].new;
  const tars = newest.folder ? tarPairs(pairs, () => {}) : undefined;
  const files = newest.folder ? walk(newest.path, () => ({})).files.length : 1;
  const candidates: Candidate[] = [];
  for (const config of expanded.configs) {
    const { spec, contender } = config;
    const limit = typed ? Infinity : (DEFAULT_SPECS[spec] ?? Infinity);
    if (contender.unavailable) skipped.push({ spec, why: "unavailable", reason: contender.unavailable });
    else if (newest.bytes > limit) skipped.push({ spec, why: "slow", reason: `too slow above ${binarySize(limit)}` });
    else {
      if (!typed && (isProgram(config) || spec === "mix") && files > MOST_STARTS)
        skipped.push({ spec, as_tar: false, why: "slow", reason: `it would start once for each of ${files} files` });
      else candidates.push(candidateOf(config, false, pairs, steps));
      // A baseline compresses a folder as one stream in any case.
      if (tars && !contender.baseline) candidates.push(candidateOf(config, true, tars, steps));
    }
  }
  if (typed && skipped.length > 0 && candidates.every(({ config }) => config.contender.baseline))
    throw new InputError(`cannot try ${skipped[0].spec}: ${skipped[0].reason}`);
  return { candidates, skipped };
}
