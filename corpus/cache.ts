import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { withFile } from "../files/errors.js";
import { sha256 } from "../files/read.js";

export function cacheFolder(): string {
  const { DELTABENCH_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (DELTABENCH_CACHE) return resolve(DELTABENCH_CACHE);
  const usual = process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return resolve(XDG_CACHE_HOME || LOCALAPPDATA || usual, "deltabench");
}

export function cachePath(key: string[]): string {
  return join(cacheFolder(), `${key[0]}-${sha256(JSON.stringify(key)).slice(0, 32)}`);
}

/** A new folder beside the entries, which the caller removes. */
export function makeScratch(): string {
  const folder = cacheFolder();
  return withFile("write", folder, () => {
    mkdirSync(folder, { recursive: true });
    return mkdtempSync(join(folder, "partial-"));
  });
}

/**
 * Returns the path of a cached file or folder, making it first if it is absent or fails `isSound`. `make` works in a
 * scratch folder and returns its result's path. That is renamed into place, so an entry is whole or not there at all.
 */
export function cached(
  key: string[],
  make: (scratch: string) => string,
  isSound = (_path: string): boolean => true,
): string {
  const path = cachePath(key);
  const present = existsSync(path);
  if (present && isSound(path)) return path;
  return withFile("write", cacheFolder(), () => {
    if (present) rmSync(path, { recursive: true, force: true });
    const scratch = makeScratch();
    try {
      const made = make(scratch);
      // Another run may have got there first.
      if (!existsSync(path)) renameSync(made, path);
      return path;
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  });
}
