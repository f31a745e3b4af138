/** Outputs appear whole or not at all: each is made under another name, and renamed into place. */
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, sep } from "node:path";
import { InputError, withFile } from "./errors.js";
import { followLinks, isStream, pause, probeStream, writeStream } from "./streams.js";

const RENAME_TRIES = 10;

/** Renames a file. On Windows it retries, because a rename fails while a virus scanner has either name open. */
export function rename(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const busy = ["EPERM", "EACCES", "EBUSY"].includes((error as NodeJS.ErrnoException).code ?? "");
      if (process.platform !== "win32" || !busy || tries === RENAME_TRIES) throw error;
      pause(20 * tries);
    }
  }
}

/** Has `make` create a file or folder at a temporary path beside `path`, and then renames it to `path`. */
export function stage(path: string, make: (staged: string) => void): void {
  mkdirSync(dirname(path), { recursive: true });
  const scratch = mkdtempSync(join(dirname(path), ".deltabench-"));
  try {
    make(join(scratch, "staged"));
    rename(join(scratch, "staged"), path);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Tests for write access by creating an entry in the nearest existing folder. Permission bits can mislead. */
function probeFolder(folder: string): void {
  if (!existsSync(folder) && dirname(folder) !== folder) probeFolder(dirname(folder));
  else rmdirSync(mkdtempSync(join(folder, ".deltabench-")));
}

function refuseEmptyName(path: string): void {
  if (path === "") throw new InputError("cannot write to an empty path");
}

/** Returns the path at which a file will really be written, after following links. */
function fileDestination(path: string): string {
  refuseEmptyName(path);
  if (path.endsWith("/") || path.endsWith(sep) || statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`cannot write ${path}: it is a folder`);
  return followLinks(path);
}

function folderDestination(path: string): string {
  refuseEmptyName(path);
  if (isStream(path)) throw new InputError(`cannot write ${path}: the output is a folder, which cannot go to a stream`);
  if (statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`cannot write ${path}: the output is a folder, and a file of that name is in the way`);
  return followLinks(path);
}

/** Returns the path at which a whole tree will be written. Throws if a folder there has contents. */
export function placeOfTree(path: string): string {
  const place = folderDestination(path);
  if (existsSync(place) && readdirSync(place).length > 0)
    throw new InputError(`cannot write ${path}: the folder is not empty`);
  return place;
}

/** Throws if `writeFileWhole` would fail, so that a command can stop before long work. It leaves nothing behind. */
export function assertWritable(path: string): void {
  withFile("write", path, () => (isStream(path) ? probeStream(path) : probeFolder(dirname(fileDestination(path)))));
}

/** Throws if files cannot be written into the folder. */
export function assertFolderWritable(path: string): void {
  withFile("write", path, () => probeFolder(folderDestination(path)));
}

/** Throws if a whole tree cannot be written at this path. */
export function assertTreeWritable(path: string): void {
  withFile("write", path, () => probeFolder(dirname(placeOfTree(path))));
}

/** Writes a file atomically. A stream or a device is written to directly, and `-` is standard output. */
export function writeFileWhole(path: string, data: string | Uint8Array): void {
  withFile("write", path, () => {
    if (isStream(path)) return writeStream(path, data);
    const existing = statSync(path, { throwIfNoEntry: false });
    stage(fileDestination(path), (staged) => {
      writeFileSync(staged, data, { flush: true });
      if (existing) chmodSync(staged, existing.mode);
    });
  });
}
