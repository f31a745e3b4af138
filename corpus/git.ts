/** Versions from a git repository. Only its object store is read, so the work tree and the index stay as they are. */
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { cached } from "./cache.js";
import { InputError } from "./errors.js";
import { type CorpusSource, pairsOfSeries, type Series } from "./pair.js";

function gitBytes(folder: string, args: string[], input?: string): Buffer {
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

function exportObject(folder: string, type: string, id: string): string {
  return cached(["git", id], (scratch) => {
    const out = join(scratch, "object");
    if (type === "tree") exportTree(folder, id, out);
    else writeFileSync(out, gitBytes(folder, ["cat-file", "blob", id]));
    return out;
  });
}

/** The last `last` commits that changed a file or folder, along the first parents of `ref`. */
export function corpusOfGit(path: string, ref: string, last: number, series: Series): CorpusSource {
  // The path may be gone from the work tree.
  let folder = path;
  while (!existsSync(folder) || !statSync(folder).isDirectory()) folder = dirname(folder);
  const inside = git(folder, "rev-parse", "--show-prefix") + relative(folder, path).replaceAll("\\", "/");
  const commits = git(
    folder,
    "rev-list",
    "--first-parent",
    `-${last}`,
    findCommit(folder, ref),
    "--",
    relative(folder, path) || ".",
  )
    .split("\n")
    .filter(Boolean)
    .reverse();
  const queries = commits.map((commit) => `${commit}:${inside}\n`).join("");
  const objects = gitBytes(folder, ["cat-file", "--batch-check"], queries).toString().split("\n");
  const versions = commits.flatMap((commit, i) => {
    const [, id, type] = /^(\w+) (blob|tree) /.exec(objects[i]) ?? [];
    return id ? [{ name: commit.slice(0, 8), locate: () => exportObject(folder, type, id) }] : [];
  });
  return {
    name: `git:${inside || "."}`,
    version: commits.at(-1)?.slice(0, 12),
    pairs: pairsOfSeries(`the history of ${path}`, versions, series),
  };
}
