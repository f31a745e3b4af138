/** Reads only the object store of a git repository, so the work tree and the index stay as they are. */
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "./errors.js";

export function gitBytes(folder: string, args: string[], input?: string): Buffer {
  const { status, error, stdout, stderr } = spawnSync("git", ["-C", folder, "--literal-pathspecs", ...args], {
    input,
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

/** Writes a tree's files as they are stored, with no line-end conversion or filter. Submodules are left out. */
export function exportTree(folder: string, tree: string, out: string): void {
  const entries = git(folder, "ls-tree", "-r", "-t", "-z", "--full-tree", tree)
    .split("\0")
    .flatMap((line) => {
      const [, mode, type, id, path] = /^(\d+) (blob|tree) (\w+)\t(.*)$/s.exec(line) ?? [];
      return path ? [{ mode, type, id, path }] : [];
    });
  const ids = entries.filter(({ type }) => type === "blob").map(({ id }) => `${id}\n`);
  const batch = gitBytes(folder, ["cat-file", "--batch=%(objectsize)"], ids.join(""));
  const links: [Buffer, string][] = [];
  mkdirSync(out, { recursive: true });
  let at = 0;
  for (const { mode, type, path } of entries) {
    if (path.split(/[\\/]/).includes("..")) throw new InputError(`the git tree has the unsafe path ${path}`);
    if (type === "tree") mkdirSync(join(out, path));
    else {
      const start = batch.indexOf(10, at) + 1;
      at = start + Number(batch.toString("latin1", at, start)) + 1;
      if (mode === "120000") links.push([batch.subarray(start, at - 1), join(out, path)]);
      else writeFileSync(join(out, path), batch.subarray(start, at - 1), { flag: "wx" });
    }
    if (mode !== "120000") chmodSync(join(out, path), mode === "100644" ? 0o644 : 0o755);
  }
  // Links come last, so that nothing is written through one.
  for (const [target, path] of links) symlinkSync(target, path);
}
