/** Reads files, whole or as a hash, with errors that name the cause. */
import { createHash } from "node:crypto";
import { closeSync, fstatSync, lstatSync, openSync, readlinkSync, readSync, statSync } from "node:fs";
import { InputError, withFile } from "./errors.js";
import { textOfName } from "./names.js";

export type Digest = { bytes: number; sha256: string };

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

/** Reads a whole file into an array that owns its buffer. A Buffer from Node could share a pool with others. */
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

/** Reads a file of any size in constant memory. Each chunk is overwritten by the next, even by that of another file. */
export function* chunksOf(path: string): Generator<Uint8Array> {
  chunk ??= new Uint8Array(CHUNK);
  const buffer = chunk;
  const descriptor = withFile("read", path, () => openSync(path, "r"));
  const read = (): number => withFile("read", path, () => readSync(descriptor, buffer));
  try {
    for (let count = read(); count > 0; count = read()) yield buffer.subarray(0, count);
  } finally {
    closeSync(descriptor);
  }
}

/** Returns a file's size and hash. */
export function digestFile(path: string): Digest {
  const hash = createHash("sha256");
  let bytes = 0;
  for (const part of chunksOf(path)) {
    hash.update(part);
    bytes += part.length;
  }
  return { bytes, sha256: hash.digest("hex") };
}

export function linkTarget(path: string): string {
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
