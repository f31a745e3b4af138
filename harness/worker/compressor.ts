/** The compressor that every patch of a run goes through, so that formats with and without compression can be compared. */

import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createBrotliCompress, createGzip, gzipSync } from "node:zlib";
import { brotliCompress, brotliOptions } from "../../algorithms/baselines.js";

export interface Compressor {
  name: "brotli" | "gzip" | "none";
  level?: number;
}

/** Brotli's 10 and 11 would take far longer than most encoders do. */
export const DEFAULT_COMPRESSOR = { name: "brotli", level: 9 } satisfies Compressor;

export function compressedLength(bytes: Uint8Array, { name, level = 9 }: Compressor): number {
  if (name === "none") return bytes.length;
  return (name === "gzip" ? gzipSync(bytes, { level }) : brotliCompress(bytes, level)).length;
}

/** The same for a file of any size, which is compressed as a stream. */
export async function compressedFileLength(path: string, { name, level = 9 }: Compressor): Promise<number> {
  const { size } = statSync(path);
  if (name === "none") return size;
  const compressor = name === "gzip" ? createGzip({ level }) : createBrotliCompress(brotliOptions(size, level));
  let length = 0;
  await pipeline(createReadStream(path, { highWaterMark: 2 ** 20 }), compressor, async (output) => {
    for await (const part of output) length += part.length;
  });
  return length;
}

/** The text by which results record a compressor. Resuming and merging compare it, so it cannot change. */
export function compressorTitle({ name, level }: Compressor): string {
  return { brotli: `Brotli quality ${level}`, gzip: `gzip level ${level}`, none: "no compressor" }[name];
}
