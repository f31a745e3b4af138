/** `--as-tar`: a folder becomes one tar, whose bytes depend only on its paths, modes, links and contents. */
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Header, type HeaderData, Pax } from "tar";
import { chunksOf } from "../../files/read.js";
import { cached } from "../cache.js";
import { describeSide, type Folder, type Side, walk } from "../input.js";
import { withUsualModes } from "../modes.js";
import type { Pair } from "../pair.js";

const BLOCK = 512;

type Member = HeaderData & { path: string };

function membersOf(root: string): Member[] {
  const { files, dirs, symlinks } = withUsualModes(walk(root, () => ({})));
  return [
    ...files.map(({ path, mode }): Member => ({ type: "File", path, mode })),
    ...dirs.map(({ path, mode }): Member => ({ type: "Directory", path: `${path}/`, mode })),
    ...symlinks.map(({ path, target }): Member => ({ type: "SymbolicLink", path, mode: 0o777, linkpath: target })),
  ].sort((a, b) => Buffer.compare(Buffer.from(a.path), Buffer.from(b.path)));
}

function headerOf(member: Member, size: number): Buffer {
  const block = Buffer.alloc(BLOCK);
  const needsPax = new Header({ ...member, size, uid: 0, gid: 0, mtime: new Date(0) }).encode(block);
  if (!needsPax) return block;
  return Buffer.concat([new Pax({ path: member.path, linkpath: member.linkpath }).encode(), block]);
}

function writeTar(root: string, out: string): string {
  writeFileSync(out, "");
  for (const member of membersOf(root)) {
    const file = member.type === "File" ? join(root, member.path) : undefined;
    const size = file ? statSync(file).size : 0;
    appendFileSync(out, headerOf(member, size));
    if (file) for (const chunk of chunksOf(file)) appendFileSync(out, chunk);
    appendFileSync(out, Buffer.alloc(-size & (BLOCK - 1)));
  }
  appendFileSync(out, Buffer.alloc(2 * BLOCK));
  return out;
}

/** Reads the header at `start`, after any pax header. Returns undefined unless `headerOf` would write those very bytes. */
function memberAt(tar: Buffer, start: number): { member: Member; size: number; end: number } | undefined {
  try {
    let at = start;
    let header = new Header(tar, at);
    let pax: Pax | undefined;
    if (header.type === "ExtendedHeader") {
      const { size = 0 } = header;
      pax = Pax.parse(tar.toString("utf8", at + BLOCK, at + BLOCK + size));
      at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
      header = new Header(tar, at);
    }
    const { type, mode, size = 0 } = header;
    if (type !== "File" && type !== "Directory" && type !== "SymbolicLink") return undefined;
    const linkpath = pax?.linkpath ?? (header.linkpath || undefined);
    const member = { type, mode, path: String(pax?.path ?? header.path), linkpath };
    const end = at + BLOCK;
    return size >= 0 && headerOf(member, size).equals(tar.subarray(start, end)) ? { member, size, end } : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a tar that this file wrote, and returns undefined for any other bytes. The caller must check the paths. */
export function folderOfTar(bytes: Uint8Array): Folder<{ data: Uint8Array }> | undefined {
  const tar = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const folder: Folder<{ data: Uint8Array }> = { files: [], dirs: [], symlinks: [] };
  let at = 0;
  while (at < tar.length - 2 * BLOCK) {
    const found = memberAt(tar, at);
    if (!found) return undefined;
    const { member, size, end } = found;
    const { type, path, linkpath = "" } = member;
    const mode = (member.mode ?? 0) & 0o777;
    if (type === "File") folder.files.push({ path, mode, data: bytes.subarray(end, end + size) });
    else if (type === "Directory") folder.dirs.push({ path: path.replace(/\/$/, ""), mode });
    else folder.symlinks.push({ path, target: linkpath });
    at = end + Math.ceil(size / BLOCK) * BLOCK;
  }
  return tar.subarray(at).equals(Buffer.alloc(2 * BLOCK)) ? folder : undefined;
}

function tarOf({ path, sha256, version }: Side): Side {
  const tar = cached(["tar", sha256], (scratch) => writeTar(path, join(scratch, "tar")));
  return describeSide(tar, version);
}

export function tarPairs(pairs: Pair[], log: (message: string) => void): Pair[] {
  if (!pairs.some((pair) => pair.old.folder)) log("--as-tar changes nothing here: no input is a folder.");
  return pairs.map((pair) => (pair.old.folder ? { ...pair, old: tarOf(pair.old), new: tarOf(pair.new) } : pair));
}
