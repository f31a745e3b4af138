/** Stops two runs from writing to the same output folder, even from different machines. */
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError, withFile } from "../../files/errors.js";
import { isRunning } from "../platform/process-groups.js";

const HEARTBEAT_MS = 15_000;
/** We cannot check a process on another machine, so its lock expires when it has not been touched for this long. */
const EXPIRY_MS = 120_000;

/** Returns the lock file of another live run, if there is one. Locks left by dead runs are removed. */
function findOtherLock(folder: string, own: string, host: string): string | undefined {
  for (const name of readdirSync(folder)) {
    const [, pid, lockHost] = /^\.lock-(\d+)-(.*)$/.exec(name) ?? [];
    const path = join(folder, name);
    if (!pid || path === own) continue;
    const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (lockHost === host ? isRunning(Number(pid)) : Date.now() - touched < EXPIRY_MS) return path;
    rmSync(path, { force: true });
  }
  return undefined;
}

const held = new Set<string>();

/**
 * Runs `work` while holding the folder's lock. Each run creates its own lock file before it looks for others, so two
 * runs that start together cannot both proceed.
 */
export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const host = encodeURIComponent(hostname());
  const own = join(folder, `.lock-${process.pid}-${host}`);
  if (held.has(own)) throw new InputError(`another run is writing to ${folder}`);
  withFile("write", folder, () => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(own, "");
  });
  held.add(own);
  const heartbeat = setInterval(() => {
    try {
      utimesSync(own, new Date(), new Date());
    } catch {
      // The next write to the folder will report what is wrong with it.
    }
  }, HEARTBEAT_MS).unref();
  const release = (): void => rmSync(own, { force: true });
  process.on("exit", release);
  try {
    const otherLock = findOtherLock(folder, own, host);
    if (otherLock)
      throw new InputError(
        `another run is writing to ${folder}; wait for it or choose another -o (if there is none, delete ${otherLock})`,
      );
    return await work();
  } finally {
    clearInterval(heartbeat);
    process.off("exit", release);
    held.delete(own);
    release();
  }
}
