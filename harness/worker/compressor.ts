/** Every patch is also measured after one compressor, the same for all. */
import { gzipSync } from "node:zlib";
import { brotliCompress } from "../../algorithms/baselines.js";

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

/** As results record it. Resuming and merging compare this text. */
export function compressorTitle({ name, level }: Compressor): string {
  return { brotli: `Brotli quality ${level}`, gzip: `gzip level ${level}`, none: "no compressor" }[name];
}
