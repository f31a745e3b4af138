/** Checks the files that an outside program leaves. A missing or wrong file is the program's fault, and fails one cell. */
import { chmodSync, lstatSync, readdirSync, rmSync, type Stats, statfsSync, statSync } from "node:fs";
import { join } from "node:path";
import { diskFull } from "../process-failure.js";
import type { CommandInput } from "./inputs.js";

const LEAST_FREE_BYTES = 2 ** 16;

function statsOf(path: string, stat: (path: string) => Stats): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}

export function isAbsent(path: string): boolean {
  return !statsOf(path, lstatSync);
}

/** Reads the file of the placeholder `key` with `read`. A link to a file is accepted. */
export function readLeftFile<T>(path: string, key: string, read: (path: string) => T): T {
  // Some programs exit 0 when they fail.
  if (isAbsent(path)) throw new Error(`it exited 0 but wrote no {${key}}`);
  const stats = statsOf(path, statSync);
  if (!stats?.isFile()) {
    const found = !stats ? "a broken link" : stats.isDirectory() ? "a folder" : "a pipe, socket or device";
    throw new Error(`it left ${found} in place of the file {${key}}`);
  }
  try {
    return read(path);
  } catch (error) {
    // An InputError would end the whole run.
    throw new Error((error as Error).message.replace(path, `its {${key}}`));
  }
}

export function checkUnchanged(path: string, key: string, input: CommandInput): void {
  if (isAbsent(path)) throw new Error(`it changed its input {${key}}: the file is gone`);
  if (!readLeftFile(path, key, input.isUnchanged)) throw new Error(`it changed its input {${key}}`);
}

/** A program may hide a full disk behind another error, or cut its output short and exit 0. */
export function refuseFullDisk(folder: string, program: string): void {
  const { blocks, bfree, bavail, bsize } = statfsSync(folder);
  const freeBytes = bsize * (process.getuid?.() === 0 ? bfree : bavail);
  if (blocks > 0 && freeBytes < LEAST_FREE_BYTES) throw diskFull(`${program} has no room for its files in ${folder}`);
}

function unlockFolders(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) unlockFolders(join(folder, entry.name));
}

/** Removes a program's scratch folder, even if the program has left read-only folders in it. */
export function removeLeftFiles(scratch: string): void {
  try {
    rmSync(scratch, { recursive: true, force: true });
  } catch {
    unlockFolders(scratch);
    rmSync(scratch, { recursive: true, force: true });
  }
}
