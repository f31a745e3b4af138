/**
 * Builds a scratch copy of the repository at the base commit, with the packages that are installed now. Packages are
 * copied, because Node follows symlinks and would then resolve their imports in the real work tree.
 */
import {
  constants,
  copyFileSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { exportTree, findCommit, git } from "../../../corpus/git.js";
import { InputError } from "../../../files/errors.js";

const PACKAGES = "node_modules";

function isWithin(folder: string, path: string): boolean {
  const inside = relative(folder, path);
  return inside.split(sep)[0] !== ".." && !isAbsolute(inside);
}

/** Resolves the links in the part of a path that exists, and appends the rest unchanged. */
function resolveExisting(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(resolveExisting(dirname(path)), basename(path));
}

/** The dependencies that a package.json takes from a path, with those paths. */
function pathDependencies(manifest: string): [name: string, path: string][] {
  try {
    const { dependencies, devDependencies, optionalDependencies } = JSON.parse(readFileSync(manifest, "utf8"));
    return Object.entries<string>({ ...dependencies, ...devDependencies, ...optionalDependencies })
      .filter(([, spec]) => /^(file:|\.\.?\/)/.test(spec))
      .map(([name, spec]) => [name, spec.replace(/^file:/, "")]);
  } catch {
    // A repository may hold an invalid package.json as a test fixture.
    return [];
  }
}

export class BaseCopy {
  /** The real folders that this copy mirrors. */
  private readonly mirrored: string[];
  /** The work tree, and its submodules that are checked out. */
  private readonly repositories: string[] = [];
  /**
   * The repository's own folders that are installed as `file:` dependencies, by package name. Some installers copy them
   * into node_modules, and the base must not load such a copy of the work tree's code.
   */
  private readonly ownPackages = new Map<string, string>();

  /** `root` is the work tree, and the copy goes under `home`. Unless it is `writable`, packages are hard-linked. */
  constructor(
    readonly root: string,
    private readonly home: string,
    private readonly writable: boolean,
  ) {
    this.mirrored = [root];
  }

  /** Maps a path in the work tree to its path in the copy. Returns undefined for a path that is not mirrored. */
  counterpart(path: string): string | undefined {
    const inside = [path, resolveExisting(path)].find((each) => this.mirrored.some((folder) => isWithin(folder, each)));
    return inside && this.pathInCopy(inside);
  }

  fill(commit: string): void {
    const tracked = this.exportCommit(this.root, commit);
    const installed = this.findInstalled();
    // A node_modules may itself be a link, to a folder that is shared.
    const shared = installed.filter((path) => basename(path) === PACKAGES).map(resolveExisting);
    this.mirrored.push(...shared);
    for (const { mode, path } of tracked) {
      if (mode === "120000") this.link(path, resolve(dirname(path), readlinkSync(this.pathInCopy(path))));
      else if (basename(path) === "package.json") this.noteOwnPackages(path);
    }
    for (const path of new Set([...installed, ...shared].filter(existsSync))) {
      mkdirSync(dirname(this.pathInCopy(path)), { recursive: true });
      this.copy(path);
    }
  }

  /** Maps /a/b to HOME/a/b. Keeping the whole path leaves room for any node_modules above the repository. */
  private pathInCopy(path: string): string {
    return join(this.home, relative(parse(path).root, path));
  }

  private exportCommit(folder: string, commit: string): { mode: string; path: string }[] {
    exportTree(folder, commit, this.pathInCopy(folder));
    this.repositories.push(folder);
    return git(folder, "ls-tree", "-r", "-z", "--full-tree", commit)
      .split("\0")
      .flatMap((line) => {
        const [, mode, id, name] = /^(\d+) \w+ (\w+)\t(.*)$/s.exec(line) ?? [];
        if (!name) return [];
        const path = join(folder, name);
        const isSubmodule = mode === "160000" && existsSync(join(path, ".git"));
        return isSubmodule ? this.exportCommit(path, findCommit(path, id)) : [{ mode, path }];
      });
  }

  /** Finds the untracked contents of every node_modules folder, in the repository and above it. */
  private findInstalled(): string[] {
    const found = this.repositories.flatMap((folder) =>
      git(folder, "ls-files", "--others", "--directory", "-z")
        .split("\0")
        .filter((path) => path.split("/").includes(PACKAGES))
        .map((path) => resolve(folder, path)),
    );
    for (let folder = this.root; folder !== dirname(folder); folder = dirname(folder))
      found.push(join(dirname(folder), PACKAGES));
    return found.filter(existsSync);
  }

  private noteOwnPackages(manifest: string): void {
    for (const [name, path] of pathDependencies(this.pathInCopy(manifest))) {
      const folder = resolve(dirname(manifest), path);
      if (isWithin(this.root, folder) && existsSync(join(this.pathInCopy(folder), "package.json")))
        this.ownPackages.set(name, folder);
    }
  }

  private link(path: string, target: string): void {
    if (
      this.writable &&
      target !== this.root &&
      isWithin(resolveExisting(target), this.root) &&
      !this.counterpart(target)
    )
      throw new InputError(
        `${path} links to a folder that holds the work tree, so --build could write there; remove it`,
      );
    const isFile = statSync(target, { throwIfNoEntry: false })?.isFile();
    rmSync(this.pathInCopy(path), { force: true });
    symlinkSync(this.counterpart(target) ?? target, this.pathInCopy(path), isFile ? "file" : "junction");
  }

  /** Copies an installed file, link or folder. Files that came from the commit are never replaced. */
  private copy(path: string): void {
    const present = lstatSync(this.pathInCopy(path), { throwIfNoEntry: false });
    const stats = lstatSync(path);
    if (present && !(present.isDirectory() && stats.isDirectory())) return;
    const own = this.ownPackages.get(path.split(`${sep}${PACKAGES}${sep}`).at(-1)?.replace(sep, "/") ?? "");
    if (stats.isSymbolicLink()) this.link(path, resolve(dirname(path), readlinkSync(path)));
    else if (stats.isFile()) this.copyFile(path);
    else if (own && own !== path && !present) this.link(path, own);
    else if (stats.isDirectory() && !isWithin(path, this.home)) {
      mkdirSync(this.pathInCopy(path), { recursive: true });
      for (const name of readdirSync(path)) this.copy(join(path, name));
    }
  }

  private copyFile(path: string): void {
    try {
      if (!this.writable) {
        linkSync(path, this.pathInCopy(path));
        return;
      }
    } catch {
      // Hard links fail across file systems, and some have none. Fall back to copying.
    }
    copyFileSync(path, this.pathInCopy(path), constants.COPYFILE_FICLONE);
  }
}
