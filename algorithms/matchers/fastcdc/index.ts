/**
 * A delta by content-defined chunks, as backup and image tools make. Both files are cut where their contents say, so an
 * insert moves no later cut. A chunk of new that old has too becomes a copy. The search is given old's list of chunks,
 * and never old: for each chunk, its length in four bytes and its SHA-256.
 */
import { createHash } from "node:crypto";
import { MiB } from "../../algorithm.js";
import { asBuffer } from "../../bytes.js";
import { EditScript } from "../../edit-script.js";
import type { Matcher } from "../matcher.js";
import { type ChunkSizes, chunksOf } from "./chunker.js";

const ENTRY = { length: 4, whole: 36 };
/** A Map holds 2^24 entries, and a chunk may be as small as `min`. */
const LEAST_MIN = 64;

const idOf = (chunk: Uint8Array): Buffer => createHash("sha256").update(chunk).digest();

/** The paper's proportions stand in for a bound of 0. */
function withBounds({ min, avg, max, level }: ChunkSizes): ChunkSizes {
  return { min: min || avg >> 2, avg, max: max || 8 * avg, level };
}

export function chunkList(old: Uint8Array, sizes: ChunkSizes): Uint8Array {
  const entries = Array.from(chunksOf(old, withBounds(sizes)), (chunk) => {
    const entry = Buffer.allocUnsafe(ENTRY.whole);
    entry.writeUInt32BE(chunk.length);
    entry.set(idOf(chunk), ENTRY.length);
    return entry;
  });
  return Buffer.concat(entries);
}

function matchChunkList(bytes: Uint8Array, next: Uint8Array, sizes: ChunkSizes): EditScript {
  const list = asBuffer(bytes);
  const ids: string[] = [];
  const offsets = [0];
  const firstWith = new Map<string, number>();
  for (let at = 0; at < list.length; at += ENTRY.whole) {
    const id = list.toString("latin1", at + ENTRY.length, at + ENTRY.whole);
    if (!firstWith.has(id)) firstWith.set(id, ids.length);
    offsets.push(offsets[ids.length] + list.readUInt32BE(at));
    ids.push(id);
  }

  const script = new EditScript();
  let following = 0;
  for (const chunk of chunksOf(next, withBounds(sizes))) {
    const id = idOf(chunk).toString("latin1");
    // Among equal chunks, the one after the last lets two copies become one.
    const index = ids[following] === id ? following : firstWith.get(id);
    if (index === undefined) script.insert(chunk.length);
    else script.copyMerged(offsets[index], chunk.length);
    following = (index ?? following) + 1;
  }
  return script;
}

export const fastcdcMatcher: Matcher<ChunkSizes, EditScript> = {
  name: "fastcdc",
  description: "content-defined chunks, from old's list of chunks alone",
  format: "vcdiff",
  params: {
    min: { default: 0, min: 0, max: 4 * MiB, description: "smallest chunk; 0 is a quarter of avg" },
    avg: { default: 8192, min: 256, max: 4 * MiB, description: "the size that chunks are drawn toward" },
    max: { default: 0, min: 0, max: 64 * MiB, description: "largest chunk; 0 is eight times avg" },
    level: { default: 1, min: 0, max: 3, description: "how strongly sizes are drawn toward avg" },
  },
  validate(sizes) {
    const { min, avg, max } = withBounds(sizes);
    return LEAST_MIN <= min && min <= avg && avg <= max
      ? undefined
      : `the sizes must be in order: ${LEAST_MIN}, min, avg, max`;
  },
  match: (old, next, sizes) => matchChunkList(chunkList(old, sizes), next, sizes),
};
