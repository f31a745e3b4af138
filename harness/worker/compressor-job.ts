/** Compressing or decompressing a cell's patch, as something that can be timed like a contender. */
import { statSync, writeFileSync } from "node:fs";
import { withFile } from "../../files/errors.js";
import { readBytes } from "../../files/read.js";
import type { Phase } from "../../record/results.js";
import { diskFull } from "../runtimes/process-failure.js";
import { type Compressor, compress, compressFile, decompress, decompressFile, MAX_LOADED_FILE } from "./compressor.js";

export interface CompressorTask {
  compressor: Compressor;
  phase: Phase;
  patchPath: string;
}

export const compressedPathOf = (patchPath: string): string => `${patchPath}.compressed`;

/** Compresses a patch, and returns the size. With `save`, the result is left beside it, to time decompressing. */
export async function compressPatch(
  patch: Uint8Array | undefined,
  patchPath: string,
  compressor: Compressor,
  save: boolean,
): Promise<number> {
  const outPath = save ? compressedPathOf(patchPath) : undefined;
  if (!patch)
    return compressFile(patchPath, compressor, outPath).catch((error: NodeJS.ErrnoException) => {
      throw error.code === "ENOSPC" ? diskFull(`cannot write ${outPath}`) : error;
    });
  const compressed = compress(patch, compressor);
  if (outPath && compressed.length < patch.length) withFile("write", outPath, () => writeFileSync(outPath, compressed));
  return compressed.length;
}

export function compressorCall({ compressor, phase, patchPath }: CompressorTask): () => unknown {
  const path = phase === "encode" ? patchPath : compressedPathOf(patchPath);
  if (statSync(patchPath).size > MAX_LOADED_FILE)
    return () => (phase === "encode" ? compressFile : decompressFile)(path, compressor);
  const bytes = readBytes(path);
  return () => (phase === "encode" ? compress : decompress)(bytes, compressor);
}
