/** Reads only the object store of a git repository, so the work tree and the index stay as they are. */
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { InputError } from "../files/errors.js";
import { gitEnvironment } from "./git-environment.js";

export function gitBytes(folder: string, args: string[], input?: string): Buffer {
  const { status, error, stdout, stderr } = spawnSync("git", ["-C", folder, "--literal-pathspecs", ...args], {
    input,
    env: gitEnvironment(folder),
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  throw new InputError(`git ${args[0]} in ${folder}: ${error?.message ?? stderr.toString().trim().split("\n")[0]}`);
}

export function git(folder: string, ...args: string[]): string {
  return gitBytes(folder, args).toString().trimEnd();
}

export function findCommit(folder: string, ref: string): string {
  git(folder, "rev-parse", "--git-dir");
  try {
    return git(folder, "rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`);
  } catch {
    throw new InputError(
      `the repository at ${folder} has no commit "${ref}" (a shallow clone may need a deeper fetch)`,
    );
  }
}

export interface TreeEntry {
  mode: string;
  /** A commit is a submodule. */
  type: "blob" | "tree" | "commit";
  id: string;
  path: Buffer;
}

export const LINK_MODE = "120000";

/** Takes the arguments of ls-tree. Paths are from the top of the tree. */
export function listTree(folder: string, ...args: string[]): TreeEntry[] {
  // Latin-1 has one character for each byte, so any name comes through.
  const lines = gitBytes(folder, ["ls-tree", "-z", "--full-tree", ...args]).toString("latin1");
  return [...lines.matchAll(/(\d+) (blob|tree|commit) (\w+)\t([^\0]*)\0/g)].map(([, mode, type, id, path]) => ({
    mode,
    type: type as TreeEntry["type"],
    id,
    path: Buffer.from(path, "latin1"),
  }));
}

/** Writes a tree's files and names as they are stored, with no line-end conversion or filter. Submodules are left out. */
export function exportTree(folder: string, tree: string, out: string): void {
  const entries = listTree(folder, "-r", "-t", tree).filter(({ type }) => type !== "commit");
  const ids = entries.filter(({ type }) => type === "blob").map(({ id }) => `${id}\n`);
  const batch = gitBytes(folder, ["cat-file", "--batch=%(objectsize)"], ids.join(""));
  const links: [Buffer, Buffer][] = [];
  mkdirSync(out, { recursive: true });
  let at = 0;
  for (const { mode, type, path } of entries) {
    if (path.toString().split(/[\\/]/).includes("..")) throw new InputError(`the git tree has the unsafe path ${path}`);
    const full = Buffer.concat([Buffer.from(join(out, sep)), path]);
    if (type === "tree") mkdirSync(full);
    else {
      const start = batch.indexOf(10, at) + 1;
      at = start + Number(batch.toString("latin1", at, start)) + 1;
      if (mode === LINK_MODE) links.push([batch.subarray(start, at - 1), full]);
      else writeFileSync(full, batch.subarray(start, at - 1), { flag: "wx" });
    }
    if (mode !== LINK_MODE) chmodSync(full, mode === "100644" ? 0o644 : 0o755);
  }
  // Links come last, so that nothing is written through one.
  for (const [target, path] of links) symlinkSync(target, path);
}
