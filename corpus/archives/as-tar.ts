/** `--as-tar`: a folder becomes one tar, whose bytes depend only on its paths, modes, links and contents. */
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Header, type HeaderData, Pax } from "tar";
import { chunksOf } from "../../files/read.js";
import { cached } from "../cache.js";
import { describeSide, type Side, walk } from "../input.js";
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

function tarOf({ path, sha256, version }: Side): Side {
  const tar = cached(["tar", sha256], (scratch) => writeTar(path, join(scratch, "tar")));
  return describeSide(tar, version);
}

export function tarPairs(pairs: Pair[], log: (message: string) => void): Pair[] {
  if (!pairs.some((pair) => pair.old.folder)) log("--as-tar changes nothing here: no input is a folder.");
  return pairs.map((pair) => (pair.old.folder ? { ...pair, old: tarOf(pair.old), new: tarOf(pair.new) } : pair));
}
