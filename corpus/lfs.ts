/** Git LFS leaves a short pointer in place of a file. Measuring those would say nothing about the files. */
import { chmodSync, copyFileSync, cpSync, existsSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, withFile } from "../files/errors.js";
import { digestFile, isFolder } from "../files/read.js";
import { cached } from "./cache.js";
import { git } from "./git.js";
import { describeSide, walk } from "./input.js";

const MAX_POINTER_BYTES = 1024;
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:([0-9a-f]{64})\r?\nsize \d+\s*$/;

/** Where a file or folder came from. */
export interface Origin {
  /** A folder in its repository. */
  repository: string;
  /** What messages call it. */
  name: string;
  /** The command that gets its objects. */
  fetch: string;
}

/** The SHA-256 of the file that this one points to, if it is a pointer. */
function pointedTo(path: string): string | undefined {
  return withFile("read", path, () =>
    statSync(path).size < MAX_POINTER_BYTES ? POINTER.exec(readFileSync(path, "latin1"))?.[1] : undefined,
  );
}

function objectStore(repository: string): string | undefined {
  try {
    const storage = git(repository, "config", "--default", "lfs", "--get", "lfs.storage");
    return resolve(repository, git(repository, "rev-parse", "--git-common-dir"), storage, "objects");
  } catch (error) {
    // A download of a repository has its pointers, and no store.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function findObject(store: string | undefined, id: string, { name, fetch }: Origin): string {
  const pointer = `${name} is a Git LFS pointer`;
  if (!store)
    throw new InputError(
      `${pointer}, and not the file itself; get the file with "${fetch}" in a clone of its repository`,
    );
  const path = join(store, id.slice(0, 2), id.slice(2, 4), id);
  if (!existsSync(path)) throw new InputError(`${pointer}, and this clone lacks its file; run "${fetch}"`);
  if (digestFile(path).sha256 !== id)
    throw new InputError(`${pointer}, and its file is damaged; delete ${path} and run "${fetch}"`);
  return path;
}

function realFile(path: string, origin: Origin): string {
  const id = pointedTo(path);
  return id ? findObject(objectStore(origin.repository), id, origin) : path;
}

function realFolder(path: string, origin: Origin): string {
  const { files } = walk(path, (file) => ({ id: pointedTo(file) }));
  const pointers = files.flatMap((file) => (file.id ? [{ ...file, id: file.id }] : []));
  if (pointers.length === 0) return path;
  return cached(["lfs", describeSide(path, "").sha256], (scratch) => {
    const store = objectStore(origin.repository);
    const objects = pointers.map((file) =>
      findObject(store, file.id, { ...origin, name: `${file.path} in ${origin.name}` }),
    );
    const out = join(scratch, "folder");
    cpSync(realpathSync(path), out, { recursive: true, verbatimSymlinks: true });
    for (const [i, file] of pointers.entries()) {
      const full = join(out, file.path);
      rmSync(full);
      copyFileSync(objects[i], full);
      chmodSync(full, file.mode);
    }
    return out;
  });
}

/** The path itself if it holds no pointer. Otherwise one with the real contents, from the clone's own LFS store. */
export function withoutPointers(path: string, origin?: Origin): string {
  const folder = isFolder(path);
  const from = origin ?? { repository: folder ? path : dirname(path), name: path, fetch: "git lfs pull" };
  return folder ? realFolder(path, from) : realFile(path, from);
}
