/** The compressor that every patch of a run goes through, so that formats with and without compression can be compared. */
import { createReadStream, createWriteStream, statSync } from "node:fs";
import { type Transform, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import {
  brotliDecompressSync,
  createBrotliCompress,
  createBrotliDecompress,
  createGunzip,
  createGzip,
  gunzipSync,
  gzipSync,
} from "node:zlib";
import { brotliCompress, brotliOptions } from "../../algorithms/baselines.js";

export interface Compressor {
  name: "brotli" | "gzip" | "none";
  level?: number;
}

/** Brotli's levels 10 and 11 would take far longer than most encoders do. */
export const DEFAULT_COMPRESSOR = { name: "brotli", level: 9 } satisfies Compressor;

/** A larger file on disk is compressed as a stream, so that a worker's memory does not grow with it. */
export const MAX_LOADED_FILE = 2 ** 26;

export function compress(bytes: Uint8Array, { name, level = 9 }: Compressor): Uint8Array {
  if (name === "none") return bytes;
  return name === "gzip" ? gzipSync(bytes, { level }) : brotliCompress(bytes, level);
}

export function decompress(bytes: Uint8Array, { name }: Compressor, maxOutputLength?: number): Uint8Array {
  if (name === "none") return bytes;
  return (name === "gzip" ? gunzipSync : brotliDecompressSync)(bytes, { maxOutputLength });
}

/** Returns the length of the output, which is written to `outPath` if there is one. */
async function transformFile(path: string, transform: Transform, outPath?: string): Promise<number> {
  let length = 0;
  const counted = async function* (parts: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    for await (const part of parts) {
      length += part.length;
      yield part;
    }
  };
  const out = outPath ? createWriteStream(outPath) : new Writable({ write: (_part, _encoding, done) => done() });
  await pipeline(createReadStream(path, { highWaterMark: 2 ** 20 }), transform, counted, out);
  return length;
}

export async function compressFile(path: string, { name, level = 9 }: Compressor, outPath?: string): Promise<number> {
  const { size } = statSync(path);
  if (name === "none") return size;
  return transformFile(
    path,
    name === "gzip" ? createGzip({ level }) : createBrotliCompress(brotliOptions(size, level)),
    outPath,
  );
}

export function decompressFile(path: string, { name }: Compressor): Promise<number> {
  return transformFile(path, name === "gzip" ? createGunzip() : createBrotliDecompress());
}

/** The text by which results record a compressor. Resuming and merging compare it, so it cannot change. */
export function compressorTitle({ name, level }: Compressor): string {
  return { brotli: `Brotli quality ${level}`, gzip: `gzip level ${level}`, none: "no compressor" }[name];
}
