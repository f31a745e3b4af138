/** The fields of results.json, and what each means. */
import { z } from "zod";

export const RESULTS_VERSION = 1;
export const STATUSES = ["ok", "mismatch", "error", "timeout", "out-of-memory", "unavailable"] as const;

const count = z.number().nonnegative();

/** The timing done in one fresh process. Each sample is the mean time of a call, in ms, over `batch` calls in a row. */
export const roundSchema = z.object({
  batch: count,
  samples: z.array(count).min(1),
  /** The processor time of all threads, divided by the wall-clock time. */
  cpuShare: count.optional(),
  /**
   * This round's time divided by that of the config `to`, whose samples were interleaved with it. Any two configs whose
   * rounds name the same `to` can be compared by dividing these ratios.
   */
  paired: z.object({ to: z.string(), ratio: count }).optional(),
  /**
   * The time to compress or decompress the patch, where that makes it smaller. `share` is that time over the contender's,
   * from the same samples.
   */
  compressor: z.object({ ms: count, share: count }).optional(),
});
export const phaseSchema = z.object({
  rounds: z.array(roundSchema),
  /** The times of calls that were the first in their process. */
  firstMs: z.array(count).optional(),
  instructions: count.optional(),
  /** Present once the memory pass has run. A value that the machine cannot measure is absent. */
  memory: z
    .object({
      peakBytes: count.optional(),
      allocBytes: count.optional(),
      /**
       * The memory used by loading the contender, before any call. `loadBytes` is what stays resident, and
       * `loadAllocBytes` is all that was allocated.
       */
      loadBytes: count.optional(),
      loadAllocBytes: count.optional(),
      /** The most that the job holds at once: its inputs, what loading the contender adds, its working memory and its output. */
      footprintBytes: count.optional(),
      /**
       * How the footprint was found. A "count" of allocations is exact. A "bound" is a count plus an upper bound on what the
       * count cannot see. "resident" comes from resident memory, as do the footprints of results that lack this field.
       */
      footprintBy: z.enum(["count", "bound", "resident"]).optional(),
      /** Why the footprint is not an exact count, as a phrase such as "it calls mmap". */
      footprintCaveat: z.string().optional(),
      /** The resident memory of what runs the contender, which the footprint leaves out: Node, Python, or a program's code and libc. */
      runtimeBytes: count.optional(),
    })
    .optional(),
});

const anatomy = z.object({
  header: count,
  instructions: count,
  addresses: count,
  literals: count,
  checksum: count,
  compressed: z.boolean(),
  copies: count,
  inserts: count,
  runs: count,
  copiedBytes: count,
  /** The streams that the format compresses itself, with their sizes before and after. */
  streams: z.array(z.object({ name: z.string(), plainBytes: count, packedBytes: count })).optional(),
});

export const cellSchema = z.object({
  pair: z.string(),
  algorithm: z.string(),
  /** A spec with every parameter filled in. */
  config: z.string(),
  /** The algorithm with just the parameters that were asked for. */
  label: z.string(),
  params: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
  status: z.enum(STATUSES),
  message: z.string().optional(),
  /** The id of the machine that measured it. */
  machine: z.string(),
  timing: z.enum(["call", "process"]),
  /**
   * The command lines of an outside program, with placeholders for the file names. A folder can need several, because
   * the options may depend on each file.
   */
  commands: z.array(z.string()).optional(),
  /** The patch is entropy-coded already. */
  compresses: z.boolean().optional(),
  /** False if the encoder gave different bytes for the same input. */
  deterministic: z.boolean().optional(),
  patchBytes: count.optional(),
  patchSha256: z.string().optional(),
  compressedBytes: count.optional(),
  /** The pair's new version after the same compressor, with no delta. */
  fullBytes: count.optional(),
  signatureBytes: count.optional(),
  anatomy: anatomy.optional(),
  /** Old and new are each cut into `bins` parts. A tile is [part of new, part of old, bytes copied]. */
  copyMap: z.object({ bins: count, tiles: z.array(z.tuple([count, count, count])) }).optional(),
  encode: phaseSchema.optional(),
  decode: phaseSchema.optional(),
});

export const machineSchema = z.object({
  id: z.string(),
  cpu: z.string(),
  cores: count,
  memoryBytes: count,
  os: z.string(),
  node: z.string(),
  /** How peak memory is read on this machine. */
  peakMethod: z.string(),
});

const side = z.object({ version: z.string(), bytes: count, sha256: z.string() });
const pair = z.object({
  name: z.string(),
  kind: z.string(),
  /**
   * Pairs from one product or history share a group, because they are not independent evidence. A pair without this
   * field is a group of its own.
   */
  group: z.string().optional(),
  old: side,
  new: side,
  /** If old or new is mostly compressed data, the compression formats that were found. */
  compressed: z.array(z.string()).optional(),
  /** Bytes of a new folder in files that have no old file of the same path. */
  unmatchedBytes: count.optional(),
});

/**
 * Everything that decides which cells a run has and what they measure. A run can be resumed, and shards merged, only if
 * their plans are equal.
 */
export const planSchema = z.object({
  deltabench: z.string(),
  corpus: z.object({
    name: z.string(),
    version: z.string(),
    /** How the pairs were chosen. Present only if some were left out. */
    subset: z
      .object({
        /** The number of pairs in the whole corpus. */
        of: count,
        /** The names and patterns given to `--pair`. */
        patterns: z.array(z.string()).optional(),
        /** The size of the sample that `--sample` drew, and the seed that it was drawn with. */
        sample: count.optional(),
        seed: count.optional(),
      })
      .optional(),
  }),
  pairs: z.array(pair),
  contenders: z.array(
    z.object({
      name: z.string(),
      version: z.string().optional(),
      /** A hash of its code. */
      code: z.string().optional(),
      baseline: z.boolean().optional(),
      wasm: z.boolean().optional(),
      /** The default of each of its parameters. */
      defaults: cellSchema.shape.params.optional(),
      /** The commands of all of an outside program's cells. If none completed, those that were planned. */
      commands: z.array(z.string()).optional(),
      /** For another language: the compiler with its flags, or the interpreter. */
      toolchain: z.string().optional(),
    }),
  ),
  configs: z.array(z.string()),
  /** Combinations that an algorithm rejected. */
  skipped: z.array(z.object({ config: z.string(), reason: z.string() })),
  settings: z.object({
    sizesOnly: z.boolean(),
    rounds: count,
    timeout: count,
    maxMemory: count.optional(),
    seed: count,
    compressor: z.string(),
    instructions: z.boolean().optional(),
    /** How versions were paired, where the corpus is a series of them. */
    series: z.string().optional(),
    /** The inputs were unpacked, or folders packed as tars, before they were measured. */
    unpack: z.boolean().optional(),
    asTar: z.boolean().optional(),
  }),
  /**
   * The config that ratios are relative to, unless a report is given another. Default: the first that is not a
   * baseline.
   */
  reference: z.string().optional(),
  shard: z.object({ index: count, count }).optional(),
});

export const resultsSchema = planSchema.extend({
  formatVersion: z.literal(RESULTS_VERSION, "expected 1; if it was written by a later deltabench, upgrade to read it"),
  created: z.string(),
  /** The arguments that repeat the run. */
  command: z.array(z.string()),
  /** If `tune` chose the configs: its goal and its answer. */
  search: z
    .object({
      /** The config that it chose. Absent if none met the constraints. */
      best: z.string().optional(),
      minimize: z.string(),
      aggregate: z.string(),
      where: z.array(z.string()),
      /** The pairs that it searched on. */
      pairs: z.array(z.string()),
      evaluated: count,
      gridSize: count,
      /** How many of the configs tried failed or were rejected. They have no cells. */
      failed: count,
      /** The ranges that it searched, except for very long ones. */
      axes: z.array(
        z.object({ algorithm: z.string(), key: z.string(), values: z.array(cellSchema.shape.params.valueType) }),
      ),
    })
    .optional(),
  /** With `--series updates`. */
  updates: z
    .object({
      newest: z.string(),
      /** The names of all the consecutive pairs, oldest first, also of those that were not chosen. */
      steps: z.array(z.string()),
      /** The size of the newest version after the compressor. A folder is compressed as one stream. */
      fullBytes: count.optional(),
    })
    .optional(),
  machines: z.array(machineSchema),
  cells: z.array(cellSchema),
});
