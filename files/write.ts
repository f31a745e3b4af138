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

/** Windows refuses for as long as another program, such as a virus scanner, has either name open. */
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

/** Makes and removes an entry in the nearest folder that exists. Permission bits alone do not tell. */
function probeFolder(folder: string): void {
  if (!existsSync(folder) && dirname(folder) !== folder) probeFolder(dirname(folder));
  else rmdirSync(mkdtempSync(join(folder, ".deltabench-")));
}

function refuseEmptyName(path: string): void {
  if (path === "") throw new InputError("cannot write to an empty path");
}

/** Where the file of this name goes. */
function placeOfFile(path: string): string {
  refuseEmptyName(path);
  if (path.endsWith("/") || path.endsWith(sep) || statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`cannot write ${path}: it is a folder`);
  return followLinks(path);
}

function placeOfFolder(path: string): string {
  refuseEmptyName(path);
  if (isStream(path)) throw new InputError(`cannot write ${path}: the output is a folder, which cannot go to a stream`);
  if (statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`cannot write ${path}: the output is a folder, and a file of that name is in the way`);
  return followLinks(path);
}

/** A folder that has contents is never replaced. */
export function placeOfTree(path: string): string {
  const place = placeOfFolder(path);
  if (existsSync(place) && readdirSync(place).length > 0)
    throw new InputError(`cannot write ${path}: the folder is not empty`);
  return place;
}

/** Fails now, before any long work, where `writeFileWhole` would fail later. It leaves nothing behind. */
export function assertWritable(path: string): void {
  withFile("write", path, () => (isStream(path) ? probeStream(path) : probeFolder(dirname(placeOfFile(path)))));
}

/** Likewise for a folder that files will be written into. */
export function assertFolderWritable(path: string): void {
  withFile("write", path, () => probeFolder(placeOfFolder(path)));
}

/** Likewise for a folder that is written whole. */
export function assertTreeWritable(path: string): void {
  withFile("write", path, () => probeFolder(dirname(placeOfTree(path))));
}

/** `-` is standard output. A stream or a device is written to, and not replaced. */
export function writeFileWhole(path: string, data: string | Uint8Array): void {
  withFile("write", path, () => {
    if (isStream(path)) return writeStream(path, data);
    const existing = statSync(path, { throwIfNoEntry: false });
    stage(placeOfFile(path), (staged) => {
      writeFileSync(staged, data, { flush: true });
      if (existing) chmodSync(staged, existing.mode);
    });
  });
}
