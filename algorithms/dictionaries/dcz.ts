/** Dictionary-compressed Zstandard (RFC 9842). */
import zlib from "node:zlib";
import { MiB } from "../algorithm.js";
import { startsWith } from "../bytes.js";
import { LimitError } from "../errors.js";
import type { Reader } from "../formats/reader.js";
import type { Encoding } from "./transport.js";
import { readFrames } from "./zstd-frames.js";

interface Options {
  dictionary?: Uint8Array;
  params?: Record<number, number>;
  pledgedSrcSize?: number;
  maxOutputLength?: number;
}

/** Node 20 has neither call, so they cannot be imported by name. */
const zstd = zlib as unknown as Record<
  "zstdCompressSync" | "zstdDecompressSync",
  (bytes: Uint8Array, options: Options) => Buffer
>;

// zstd's numbers for its parameters.
const [LEVEL, WINDOW_LOG, HASH_LOG, CHAIN_LOG, TARGET_LENGTH] = [100, 101, 102, 103, 106];

/** zstd takes data that starts so for a trained dictionary, and Node cannot tell it otherwise. */
const TRAINED_MAGIC = [0x37, 0xa4, 0x30, 0xec];

/** Up to this level zstd may pick a match finder that indexes only the last 16 MiB of a dictionary. */
const LAST_FAST_LEVEL = 4;
const FAST_REACH = 16 * MiB - 2;

/** The largest window that a client must take. */
const windowLimit = (oldLength: number): number => Math.min(128 * MiB, Math.max(8 * MiB, Math.floor(1.25 * oldLength)));

/** A level's own tables are sized for its usual window, and would forget most of a large old file. */
function searchParams(level: number, oldLength: number, frameLength: number): Record<number, number> {
  const span = Math.max(10, Math.ceil(Math.log2(oldLength + frameLength + 1)));
  const params = { [LEVEL]: level, [WINDOW_LOG]: Math.min(30, span) };
  if (level >= 19)
    return {
      ...params,
      [TARGET_LENGTH]: 4096,
      [CHAIN_LOG]: Math.min(28, Math.max(24, span + 1)),
      ...(span > 24 && { [HASH_LOG]: Math.min(26, span - 2) }),
    };
  return { ...params, [HASH_LOG]: Math.min(27, span), [CHAIN_LOG]: Math.min(28, span + 1) };
}

/**
 * Old is in reach only until a frame's output passes its window. A frame that states its size has that size as its
 * window, so a new file that is over the limit is cut into frames that are not.
 */
function compress(old: Uint8Array, next: Uint8Array, level: number): Uint8Array[] {
  if (level <= LAST_FAST_LEVEL && old.length > FAST_REACH)
    throw new LimitError(`dcz reaches only 16 MiB of old at level ${level}; use level ${LAST_FAST_LEVEL + 1} or more`);
  // Distances count back from old's end, so leaving out its first byte changes none of them.
  const dictionary = startsWith(old, TRAINED_MAGIC) ? old.subarray(1) : old;
  const count = Math.max(1, Math.ceil(next.length / windowLimit(old.length)));
  const length = Math.ceil(next.length / count);
  const params = searchParams(level, old.length, length);
  return Array.from({ length: count }, (_, i) => {
    const part = next.subarray(i * length, (i + 1) * length);
    return zstd.zstdCompressSync(part, { dictionary, params, pledgedSrcSize: part.length });
  });
}

function decompress(old: Uint8Array, input: Reader, maxOutputLength: number): Uint8Array {
  // Another encoder may copy old's first byte, so here the magic is hidden behind one more.
  const dictionary = startsWith(old, TRAINED_MAGIC) ? Buffer.concat([Uint8Array.of(0), old]) : old;
  const parts: Buffer[] = [];
  let room = maxOutputLength;
  for (const frame of readFrames(input)) {
    const part = zstd.zstdDecompressSync(frame, { dictionary, maxOutputLength: Math.max(1, room) });
    parts.push(part);
    room -= part.length;
    if (room < 0) break;
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

export const DCZ: Encoding = {
  name: "dcz",
  description: "zstd with old as its dictionary, as browsers take it (RFC 9842)",
  compressor: "zstd",
  magic: [0x5e, 0x2a, 0x4d, 0x18, 0x20, 0, 0, 0],
  level: { default: 19, min: 1, max: 22, description: "compression level" },
  compress,
  decompress,
};
