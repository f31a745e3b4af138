/**
 * Reads V8's heap. In the memory pass, a contender's objects start in the young generation, while V8 puts compiled code
 * and its notes straight into the old one. That tells the contender's data from the compiler's.
 */
import { type GCProfilerResult, getHeapSpaceStatistics, getHeapStatistics } from "node:v8";

export interface Levels {
  young: number;
  /** Without machine code. */
  old: number;
  /** Buffers, long strings and, up to Node 24, WebAssembly memories. */
  external: number;
}

export interface Collection {
  isFull: boolean;
  before: Levels;
  after: Levels;
}

const YOUNG = ["new_space", "new_large_object_space"];
const OLD = ["old_space", "large_object_space"];
/** The most that V8's own records of a contender's code are taken to need. Anything beyond it is charged to the contender. */
export const COMPILER_ALLOWANCE = 256 * 1024;
/** The compiler reserves the old generation in pieces of this size, which count as used until a full collection. */
export const RESERVED_BYTES = 32 * 1024;
/** From V8 14 on, a quick collection can leave this much padding among the survivors, where it counts as used. */
export const PADDING_BYTES = Number.parseInt(process.versions.v8, 10) >= 14 ? 32 * 1024 : 0;

const gc = globalThis.gc as ((options?: { type: "minor" }) => void) | undefined;
const MINOR = { type: "minor" } as const;
export const collectAll = (): void => gc?.();
/** Fifty times as quick as collecting everything. What survives it twice moves to the old generation. */
export const collectYoung = (): void => gc?.(MINOR);

/** The bytes in all buffers that have not been collected. WebAssembly memories are not among them. */
export const bufferBytes = (): number => process.memoryUsage().arrayBuffers;

function levelsOf(spaces: [name: string, bytes: number][], external: number): Levels {
  const sum = (names: string[]): number =>
    spaces.reduce((total, [name, bytes]) => total + (names.includes(name) ? bytes : 0), 0);
  return { young: sum(YOUNG), old: sum(OLD), external };
}

export function heapLevels(): Levels {
  return levelsOf(
    getHeapSpaceStatistics().map((space) => [space.space_name, space.space_used_size]),
    getHeapStatistics().external_memory,
  );
}

export function collectionsIn({ statistics }: GCProfilerResult): Collection[] {
  const read = ({ heapSpaceStatistics, heapStatistics }: (typeof statistics)[number]["afterGC"]): Levels =>
    levelsOf(
      heapSpaceStatistics.map((space) => [space.spaceName, space.spaceUsedSize]),
      heapStatistics.externalMemory,
    );
  return statistics.map(({ gcType, beforeGC, afterGC }) => ({
    isFull: gcType === "MarkSweepCompact",
    before: read(beforeGC),
    after: read(afterGC),
  }));
}

/** What some work did to memory, from the collections during it and one more at its end. */
export interface Usage {
  /** All that it allocated, as objects and outside the heap. */
  objects: number;
  external: number;
  /** Its objects never took more than `most` at once, and took `seen` after some collection. */
  most: number;
  seen: number;
  /** Its objects that outlived the last collection. */
  left: number;
  /** What it put straight into the old generation: compiled code, but also property names and long JSON. */
  bornOld: number;
}

export function usageOf(start: Levels, collections: Collection[]): Usage {
  const usage: Usage = { objects: 0, external: 0, most: 0, seen: 0, left: 0, bornOld: 0 };
  let [last, promoted] = [start, 0];
  for (const { isFull, before, after } of collections) {
    usage.objects += before.young - last.young;
    usage.external += before.external - last.external;
    usage.bornOld += Math.max(0, before.old - last.old);
    usage.most = Math.max(usage.most, promoted + before.young - start.young);
    if (isFull)
      promoted = Math.min(promoted + before.young - after.young, Math.max(0, after.old - start.old + RESERVED_BYTES));
    else promoted += Math.max(0, Math.min(after.old - before.old, before.young - after.young));
    usage.left = Math.max(0, promoted + after.young - start.young);
    usage.seen = Math.max(usage.seen, usage.left);
    last = after;
  }
  return usage;
}
