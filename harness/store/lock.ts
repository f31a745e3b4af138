import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError, withFile } from "../../files/errors.js";

const HEARTBEAT_MS = 15_000;
/** Another machine's process cannot be asked, so its lock lapses when it has not been touched for this long. */
const LAPSE_MS = 120_000;

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process stays as a zombie until its parent notices.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes the locks of dead runs, and returns that of a live one. */
function findRival(folder: string, own: string, host: string): string | undefined {
  for (const name of readdirSync(folder)) {
    const [, pid, itsHost] = /^\.lock-(\d+)-(.*)$/.exec(name) ?? [];
    const path = join(folder, name);
    if (!pid || path === own) continue;
    const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (itsHost === host ? isRunning(Number(pid)) : Date.now() - touched < LAPSE_MS) return path;
    rmSync(path, { force: true });
  }
  return undefined;
}

const held = new Set<string>();

/** Each run first puts down a lock of its own and then looks for others, so two can never both go ahead. */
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
    const rival = findRival(folder, own, host);
    if (rival)
      throw new InputError(
        `another run is writing to ${folder}; wait for it or choose another -o (if there is none, delete ${rival})`,
      );
    return await work();
  } finally {
    clearInterval(heartbeat);
    process.off("exit", release);
    held.delete(own);
    release();
  }
}
