/** What in a pair keeps algorithms from finding what old and new share. */
import { statSync } from "node:fs";
import { mainCompressions } from "./compression.js";
import { type Side, walk } from "./input.js";
import type { Pair } from "./pair.js";

export interface Traits {
  /** The formats, where at least half of the bytes of old or of new are in compressed files. */
  compressed?: string[];
  /** Bytes of a new folder in files that have no old file of the same path, where there are any. */
  unmatchedBytes?: number;
}

interface File {
  path: string;
  bytes: number;
  fullPath: string;
}

function filesOf(side: Side): File[] {
  const describe = (path: string): Omit<File, "path"> => ({ bytes: statSync(path).size, fullPath: path });
  return side.folder ? walk(side.path, describe).files : [{ path: "", ...describe(side.path) }];
}

const total = (files: File[]): number => files.reduce((sum, { bytes }) => sum + bytes, 0);

const mainFormats = (files: File[]): string[] => mainCompressions(files.map(({ fullPath }) => fullPath));

export function traitsOf(pair: Pair): Traits {
  const [old, next] = [filesOf(pair.old), filesOf(pair.new)];
  const compressed = [...new Set([old, next].flatMap(mainFormats))].sort();
  const oldPaths = new Set(old.map(({ path }) => path));
  const unmatchedBytes = total(next.filter(({ path }) => !oldPaths.has(path)));
  return { ...(compressed.length > 0 && { compressed }), ...(unmatchedBytes > 0 && { unmatchedBytes }) };
}
