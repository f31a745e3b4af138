/** The versions of a file or folder in a git repository. */
import { existsSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { InputError } from "../files/errors.js";
import { printableName, textOfName } from "../files/names.js";
import { cached } from "./cache.js";
import { exportTree, findCommit, git, gitBytes, LINK_MODE, listTree } from "./git.js";
import { withoutPointers } from "./lfs.js";
import { type CorpusSource, corpusOfSeries, type Series } from "./pair.js";

export interface Range {
  ref: string;
  last: number;
  /** False where `last` is only the default. */
  asked: boolean;
}

/** A file or folder as one commit has it. */
interface Stored {
  commit: string;
  type: string;
  id: string;
}

const short = (commit: string): string => commit.slice(0, 8);

/** One path in a repository. */
class History {
  /** The nearest folder that exists: the path may be gone from the work tree. */
  private readonly folder: string;
  /** The path from the top of the repository. */
  readonly inside: string;
  private readonly submodules = new Set<string>();

  constructor(
    private readonly path: string,
    private readonly log: (message: string) => void,
  ) {
    let folder = path;
    while (!existsSync(folder) || !statSync(folder).isDirectory()) folder = dirname(folder);
    this.folder = folder;
    this.inside = git(folder, "rev-parse", "--show-prefix") + relative(folder, path).replaceAll("\\", "/");
  }

  /** The commits that changed it, oldest first. */
  commits({ ref, last }: Range): string[] {
    const { folder, path } = this;
    const pathspec = relative(folder, path) || ".";
    const lines = git(folder, "rev-list", "--first-parent", `-${last}`, findCommit(folder, ref), "--", pathspec);
    return lines.split("\n").filter(Boolean).reverse();
  }

  /** A commit that removed it has no version. */
  versionsIn(commits: string[]): Stored[] {
    const queries = commits.map((commit) => `${commit}:${this.inside}\n`).join("");
    const objects = gitBytes(this.folder, ["cat-file", "--batch-check"], queries).toString().split("\n");
    return commits.flatMap((commit, i) => {
      const [, id, type] = /^(\w+) (blob|tree) /.exec(objects[i]) ?? [];
      return id ? [{ commit, type, id }] : [];
    });
  }

  /** Where a shallow clone ends, a commit names a parent that git does not follow, and seems to add every file. */
  isCutAt(commit: string | undefined): boolean {
    if (git(this.folder, "rev-parse", "--is-shallow-repository") !== "true") return false;
    if (commit === undefined) return true;
    const namesParent = /^tree \w+\nparent /.test(git(this.folder, "cat-file", "commit", commit));
    return namesParent && git(this.folder, "rev-parse", `${commit}^@`) === "";
  }

  /** Puts a version on disk, and returns its path. */
  locate(version: Stored): string {
    const name = `${this.path} at ${short(version.commit)}`;
    const path = version.type === "tree" ? this.exportFolder(version, name) : this.exportFile(version, name);
    return withoutPointers(path, { repository: this.folder, name, fetch: "git lfs fetch --all" });
  }

  private exportFile({ commit, id }: Stored, name: string): string {
    if (listTree(this.folder, commit, "--", this.inside)[0]?.mode === LINK_MODE)
      throw new InputError(`${name} is a link to ${git(this.folder, "cat-file", "blob", id)}; name that file instead`);
    return cached(["git", id], (scratch) => {
      const out = join(scratch, "object");
      writeFileSync(out, gitBytes(this.folder, ["cat-file", "blob", id]));
      return out;
    });
  }

  private exportFolder({ id }: Stored, name: string): string {
    for (const { type, path } of listTree(this.folder, "-r", id)) {
      if (type === "commit") this.noteSubmodule(printableName(path));
      else textOfName(path, "the name", name);
    }
    return cached(["git", id], (scratch) => {
      const out = join(scratch, "object");
      exportTree(this.folder, id, out);
      return out;
    });
  }

  private noteSubmodule(name: string): void {
    if (this.submodules.has(name)) return;
    this.submodules.add(name);
    this.log(
      `Leaving out the submodule ${name}. Once it is checked out, git:${join(this.path, name)} is its own history.`,
    );
  }
}

/** The last commits that changed a file or folder, along the first parents of a ref. */
export function corpusOfGit(path: string, range: Range, series: Series, log: (message: string) => void): CorpusSource {
  const history = new History(path, log);
  const commits = history.commits(range);
  const stored = history.versionsIn(commits);
  const found = `${stored.length} of the last ${range.last} versions of ${path}`;
  if (commits.length < range.last && history.isCutAt(commits[0])) {
    const problem = `clone is shallow, and has only ${found}; run "git fetch --unshallow", or give actions/checkout "fetch-depth: 0"`;
    if (range.asked || stored.length < 2) throw new InputError(`the ${problem}`);
    log(`The ${problem}.`);
  } else if (stored.length >= 2 && stored.length < range.last) {
    const cause = stored.length < commits.length ? "a commit that removes it has none" : "its history has no more";
    log(`Using ${found}: ${cause}.`);
  }
  const versions = stored.map((version) => ({ name: short(version.commit), locate: () => history.locate(version) }));
  return {
    ...corpusOfSeries(`git:${history.inside || "."}`, `the history of ${path}`, versions, series),
    version: commits.at(-1)?.slice(0, 12),
  };
}
