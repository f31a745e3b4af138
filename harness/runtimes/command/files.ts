/** Looks at the files that an outside program leaves. Whatever is wrong with them is its fault, and costs one cell. */
import { chmodSync, lstatSync, readdirSync, rmSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { readBytes } from "../../../files/read.js";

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

/** Reads the file of the placeholder `key`. A link to a file will do. */
export function readLeftFile(path: string, key: string): Uint8Array {
  // Some programs exit 0 when they fail.
  if (isAbsent(path)) throw new Error(`it exited 0 but wrote no {${key}}`);
  const stats = statsOf(path, statSync);
  if (!stats?.isFile()) {
    const found = !stats ? "a broken link" : stats.isDirectory() ? "a folder" : "a pipe, socket or device";
    throw new Error(`it left ${found} in place of the file {${key}}`);
  }
  try {
    return readBytes(path);
  } catch (error) {
    // An InputError would end the whole run.
    throw new Error((error as Error).message.replace(path, `its {${key}}`));
  }
}

export function checkUnchanged(path: string, key: string, written: Uint8Array): void {
  if (isAbsent(path)) throw new Error(`it changed its input {${key}}: the file is gone`);
  if (Buffer.compare(readLeftFile(path, key), written) !== 0) throw new Error(`it changed its input {${key}}`);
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
