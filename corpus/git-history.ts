/** The versions of a file or folder in a git repository. */
import { existsSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { cached } from "./cache.js";
import { exportTree, findCommit, git, gitBytes } from "./git.js";
import { type CorpusSource, pairsOfSeries, type Series } from "./pair.js";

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
