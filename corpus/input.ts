/** Reads and fingerprints one side of a pair: a file or a folder. */
import { createHash } from "node:crypto";
import { closeSync, fstatSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError, withFile } from "./errors.js";
import { withUsualModes } from "./modes.js";
import { textOfName } from "./names.js";

/** An input on disk. Only workers load its contents. */
export interface Side {
  path: string;
  version: string;
  bytes: number;
  /** A folder's hash is of its modes as umask 022 would have made them. */
  sha256: string;
  /** The hash with the modes as they are on disk, where that differs. Stored pins and baselines may hold it. */
  exactSha256?: string;
  folder?: boolean;
}

/** With `File` as `{ data }`, this is the algorithms' Tree. */
export interface Folder<File> {
  files: ({ path: string; mode: number } & File)[];
  dirs: { path: string; mode: number }[];
  symlinks: { path: string; target: string }[];
}
export type Contents = Uint8Array | Folder<{ data: Uint8Array }>;
type Digest = { bytes: number; sha256: string };

const CHUNK = 2 ** 20;
let chunk: Uint8Array | undefined;

export function sha256(data: Uint8Array | string): string {
  return createHash("sha256").update(data).digest("hex");
}

export function withDescriptor<T>(path: string, use: (descriptor: number) => T): T {
  return withFile("read", path, () => {
    const descriptor = openSync(path, "r");
    try {
      return use(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** A plain array with a buffer of its own, which a pooled Buffer is not. */
export function readBytes(path: string): Uint8Array {
  if (isFolder(path)) throw new InputError(`cannot read ${path}: it is a folder`);
  return withDescriptor(path, (descriptor) => {
    const { size } = fstatSync(descriptor);
    if (size >= 2 ** 32) throw new InputError(`cannot read ${path}: it has 4 GiB or more`);
    const data = new Uint8Array(size);
    for (let at = 0; at < size; ) {
      const count = readSync(descriptor, data, at, Math.min(size - at, 2 ** 30), null);
      if (count === 0) throw new InputError(`cannot read ${path}: it got shorter while being read`);
      at += count;
    }
    return data;
  });
}

/** Reads in pieces, so that memory does not grow with the file. */
export function digestFile(path: string): Digest {
  return withDescriptor(path, (descriptor) => {
    chunk ??= new Uint8Array(CHUNK);
    const hash = createHash("sha256");
    let bytes = 0;
    for (let count = readSync(descriptor, chunk); count > 0; count = readSync(descriptor, chunk)) {
      hash.update(chunk.subarray(0, count));
      bytes += count;
    }
    return { bytes, sha256: hash.digest("hex") };
  });
}

function linkTarget(path: string): string {
  return textOfName(readlinkSync(path, "buffer"), "the link's target", path);
}

export function isFolder(path: string): boolean {
  const stats = withFile("read", path, () => statSync(path, { throwIfNoEntry: false }) ?? lstatSync(path));
  if (stats.isSymbolicLink())
    throw new InputError(`cannot read ${path}: it is a link to ${linkTarget(path)}, which does not exist`);
  if (!stats.isFile() && !stats.isDirectory()) {
    throw new InputError(
      `cannot read ${path}: not a regular file or folder, but a pipe, socket or device; put a file in its place`,
    );
  }
  return stats.isDirectory();
}

/** Depth first, each folder sorted by name, without following symlinks. */
export function walk<File>(root: string, readFile: (path: string) => File): Folder<File> {
  const folder: Folder<File> = { files: [], dirs: [], symlinks: [] };
  const visit = (prefix: string): void => {
    const place = join(root, prefix);
    const names = withFile("read", place, () => readdirSync(place, "buffer"));
    for (const name of names.map((bytes) => textOfName(bytes, "the name", place)).sort()) {
      const path = prefix + name;
      const full = join(root, path);
      const stats = withFile("read", full, () => lstatSync(full));
      const mode = stats.mode & 0o777;
      if (stats.isSymbolicLink()) folder.symlinks.push({ path, target: linkTarget(full) });
      else if (!isFolder(full)) folder.files.push({ path, mode, ...readFile(full) });
      else {
        folder.dirs.push({ path, mode });
        visit(`${path}/`);
      }
    }
  };
  visit("");
  return folder;
}

/** The hash covers every path, mode, link target and content, and not the order of the entries. */
function digestFolder({ files, dirs, symlinks }: Folder<Digest>): Digest {
  const entries = [
    ...files.map((file) => ["file", file.path, file.mode, file.sha256]),
    ...dirs.map((dir) => ["dir", dir.path, dir.mode]),
    ...symlinks.map((link) => ["symlink", link.path, link.target]),
  ];
  const lines = entries.map((entry) => JSON.stringify(entry)).sort();
  return { bytes: files.reduce((sum, file) => sum + file.bytes, 0), sha256: sha256(lines.join("\n")) };
}

/** Every permission bit counts. */
export function digestExactly(contents: Contents): Digest {
  if (contents instanceof Uint8Array) return { bytes: contents.length, sha256: sha256(contents) };
  return digestFolder({
    ...contents,
    files: contents.files.map((file) => ({ ...file, ...digestExactly(file.data) })),
  });
}

/** The contents as contenders get them, whatever the umask. */
export function asMeasured(contents: Contents): Contents {
  return contents instanceof Uint8Array ? contents : withUsualModes(contents);
}

export function readContents(path: string): Contents {
  return isFolder(path) ? walk(path, (file) => ({ data: readBytes(file) })) : readBytes(path);
}

function describeFolder(path: string): Omit<Side, "path" | "version"> {
  const folder = walk(path, digestFile);
  const digest = digestFolder(withUsualModes(folder));
  const exactSha256 = digestFolder(folder).sha256;
  return { ...digest, ...(exactSha256 !== digest.sha256 && { exactSha256 }), folder: true };
}

export function hasHash(side: Side, hash: string): boolean {
  return hash === side.sha256 || hash === side.exactSha256;
}

export function describeSide(path: string, version: string): Side {
  const digest = isFolder(path) ? describeFolder(path) : digestFile(path);
  return { path: resolve(path), version, ...digest };
}
