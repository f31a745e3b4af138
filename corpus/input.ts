import { lstatSync, readdirSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { withFile } from "../files/errors.js";
import { textOfName } from "../files/names.js";
import { type Digest, digestFile, isFolder, linkTarget, readBytes, sha256 } from "../files/read.js";
import { modeOf, withUsualModes } from "./modes.js";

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
      const mode = modeOf(stats);
      if (stats.isSymbolicLink()) folder.symlinks.push({ path, target: linkTarget(full).replaceAll(sep, "/") });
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
