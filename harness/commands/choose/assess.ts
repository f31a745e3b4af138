/** Turns a candidate's measurements into what an update with it costs. */
import type { Pair } from "../../../corpus/pair.js";
import { METRICS } from "../../../record/metrics.js";
import { isSentCompressed } from "../../../record/sent.js";
import { totalMs } from "../../../reports/analysis/update-time.js";
import { applyMemory } from "./apply-memory.js";
import type { Candidate } from "./candidates.js";
import { type Commands, canStandAlone, type Recipe, shellCommands } from "./shell-commands.js";

/** The update from one old release to the newest. */
export interface DirectUpdate extends Commands {
  from: string;
  sent_bytes: number;
  /** Absent where it was not measured, as is `memory_bytes`. */
  apply_ms?: number;
  memory_bytes?: number;
}

/** One way to ship updates. Its commands are those for the last old release. */
export interface Choice extends Commands {
  spec: string;
  as_tar: boolean;
  /** Summed over the old releases, as the three times are. */
  sent_bytes: number;
  download_ms: number;
  /** A release on which it was not timed counts as the mean of the others. */
  apply_ms: number;
  total_ms: number;
  /** The most that applying any one patch needs. Absent if this machine cannot measure it. */
  memory_bytes?: number;
  fits_memory: boolean;
  needs_node: boolean;
  /** It sends the whole release, and no delta. */
  full_download: boolean;
  /** Whether any patch is sent through the compressor. */
  compressed: boolean;
  /** What catches a wrong old file: the decoder, a SHA-256 in `apply`, or nothing. A full download ignores old. */
  wrong_old_check: "decoder" | "sha256" | "none" | "not needed";
  updates: DirectUpdate[];
}

export interface Conditions {
  /** The pairs from each old release to the newest, as the user has them. */
  releases: Pair[];
  unpack: boolean;
  /** In bit/s. */
  link: number;
  memory: number | undefined;
  nodeBytes: number;
  /** The time to hash each old release. */
  checksumMs: number[];
}

export const isEligible = (choice: Choice): boolean => choice.fits_memory && choice.wrong_old_check !== "none";

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

function wrongOldCheck({ config, checksItself }: Candidate, releases: Pair[]): Choice["wrong_old_check"] {
  if (config.contender.baseline) return "not needed";
  if (checksItself) return "decoder";
  return releases.some(({ old }) => old.folder) ? "none" : "sha256";
}

function choiceOf(candidate: Candidate, conditions: Conditions, mayCompress: boolean): Choice {
  const { config, asTar, direct } = candidate;
  const { releases, unpack, link, memory, nodeBytes, checksumMs } = conditions;
  const check = wrongOldCheck(candidate, releases);
  const rows = releases.flatMap((pair, i) => {
    const { cell } = direct[i];
    if (!cell) return [];
    const compressed = mayCompress && isSentCompressed(cell);
    const standalone = !unpack && !compressed && canStandAlone(config, pair);
    const recipe: Recipe = { config, pair, unpack, asTar, compressed, standalone, checksOld: check === "sha256" };
    const decodeMs = METRICS[compressed ? "sent_decode_ms" : "decode_ms"].of(cell);
    const update: DirectUpdate = {
      from: pair.old.version,
      sent_bytes: METRICS[compressed ? "sent_bytes" : "patch_bytes"].of(cell) ?? 0,
      apply_ms: decodeMs === undefined ? undefined : decodeMs + (recipe.checksOld ? checksumMs[i] : 0),
      memory_bytes: applyMemory(direct[i], recipe, nodeBytes),
      ...shellCommands(recipe),
    };
    return { recipe, update };
  });
  const updates = rows.map(({ update }) => update);
  const bytes = sum(updates.map(({ sent_bytes }) => sent_bytes));
  const times = updates.flatMap(({ apply_ms }) => apply_ms ?? []);
  const decodeMs = (sum(times) / times.length) * updates.length;
  const needs = updates.flatMap(({ memory_bytes }) => memory_bytes ?? []);
  const most = needs.length > 0 ? Math.max(...needs) : undefined;
  const { make, apply, patch, out } = updates[updates.length - 1];
  return {
    spec: config.spec,
    as_tar: asTar,
    sent_bytes: bytes,
    download_ms: totalMs({ bits: 8 * bytes, decodeMs: 0 }, link),
    apply_ms: decodeMs,
    total_ms: totalMs({ bits: 8 * bytes, decodeMs }, link),
    memory_bytes: most,
    fits_memory: memory === undefined || (most !== undefined && most <= memory),
    needs_node: rows.some(({ recipe }) => !recipe.standalone),
    full_download: config.contender.baseline === true,
    compressed: rows.some(({ recipe }) => recipe.compressed),
    wrong_old_check: check,
    make,
    apply,
    patch,
    out,
    updates,
  };
}

/**
 * Assesses a candidate on the releases that it has been measured on. Compressing a program's patch brings in Node. If
 * only that breaks the memory limit, the patch is sent as the program wrote it.
 */
export function assess(candidate: Candidate, conditions: Conditions): Choice {
  const usual = choiceOf(candidate, conditions, true);
  if (usual.fits_memory || !usual.compressed) return usual;
  const plain = choiceOf(candidate, conditions, false);
  return plain.needs_node ? usual : plain;
}
