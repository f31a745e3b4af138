/**
 * A commit laid out in scratch as if it were checked out in place of the work tree, with the packages that are installed
 * now. Packages are copied and not linked to: Node follows a link, and would resolve their imports in the work tree.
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

/** The real path, as far as it exists. */
function realPart(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(realPart(dirname(path)), basename(path));
}

/** The dependencies that a package.json takes from a path, with those paths. */
function pathDependencies(manifest: string): [name: string, path: string][] {
  try {
    const { dependencies, devDependencies, optionalDependencies } = JSON.parse(readFileSync(manifest, "utf8"));
    return Object.entries<string>({ ...dependencies, ...devDependencies, ...optionalDependencies })
      .filter(([, spec]) => /^(file:|\.\.?\/)/.test(spec))
      .map(([name, spec]) => [name, spec.replace(/^file:/, "")]);
  } catch {
    // A repository may keep a broken one for its tests.
    return [];
  }
}

export class BaseCopy {
  /** The real folders that have a counterpart here. */
  private readonly mirrored: string[];
  /** The work tree, and its submodules that are checked out. */
  private readonly repositories: string[] = [];
  /** Folders of the repository that are installed by path, by package name. Some installers copy these. */
  private readonly ownPackages = new Map<string, string>();

  /** Unless it is to be `writable`, the copy may share its packages' bytes with the originals. */
  constructor(
    readonly root: string,
    private readonly home: string,
    private readonly writable: boolean,
  ) {
    this.mirrored = [root];
  }

  /** Where a path of the work tree is in the copy. Undefined for any other path. */
  counterpart(path: string): string | undefined {
    const inside = [path, realPart(path)].find((each) => this.mirrored.some((folder) => isWithin(folder, each)));
    return inside && this.place(inside);
  }

  fill(commit: string): void {
    const tracked = this.exportCommit(this.root, commit);
    const installed = this.findInstalled();
    // A node_modules may itself be a link, to a folder that is shared.
    const shared = installed.filter((path) => basename(path) === PACKAGES).map(realPart);
    this.mirrored.push(...shared);
    for (const { mode, path } of tracked) {
      if (mode === "120000") this.link(path, resolve(dirname(path), readlinkSync(this.place(path))));
      else if (basename(path) === "package.json") this.noteOwnPackages(path);
    }
    for (const path of new Set([...installed, ...shared].filter(existsSync))) {
      mkdirSync(dirname(this.place(path)), { recursive: true });
      this.copy(path);
    }
  }

  /** Whole paths are kept, so that the folders above the repository have their places too. */
  private place(path: string): string {
    return join(this.home, relative(parse(path).root, path));
  }

  private exportCommit(folder: string, commit: string): { mode: string; path: string }[] {
    exportTree(folder, commit, this.place(folder));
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

  /** All that git does not track of any node_modules, in the repository and above it. */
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
    for (const [name, path] of pathDependencies(this.place(manifest))) {
      const folder = resolve(dirname(manifest), path);
      if (isWithin(this.root, folder) && existsSync(join(this.place(folder), "package.json")))
        this.ownPackages.set(name, folder);
    }
  }

  private link(path: string, target: string): void {
    if (this.writable && target !== this.root && isWithin(realPart(target), this.root) && !this.counterpart(target))
      throw new InputError(
        `${path} links to a folder that holds the work tree, so --build could write there; remove it`,
      );
    const isFile = statSync(target, { throwIfNoEntry: false })?.isFile();
    rmSync(this.place(path), { force: true });
    symlinkSync(this.counterpart(target) ?? target, this.place(path), isFile ? "file" : "junction");
  }

  /** What the commit has is never replaced. */
  private copy(path: string): void {
    const present = lstatSync(this.place(path), { throwIfNoEntry: false });
    const stats = lstatSync(path);
    if (present && !(present.isDirectory() && stats.isDirectory())) return;
    const own = this.ownPackages.get(path.split(`${sep}${PACKAGES}${sep}`).at(-1)?.replace(sep, "/") ?? "");
    if (stats.isSymbolicLink()) this.link(path, resolve(dirname(path), readlinkSync(path)));
    else if (stats.isFile()) this.copyFile(path);
    else if (own && own !== path && !present) this.link(path, own);
    else if (stats.isDirectory() && !isWithin(path, this.home)) {
      mkdirSync(this.place(path), { recursive: true });
      for (const name of readdirSync(path)) this.copy(join(path, name));
    }
  }

  private copyFile(path: string): void {
    try {
      if (!this.writable) {
        linkSync(path, this.place(path));
        return;
      }
    } catch {
      // Scratch is on another file system, or that has no hard links.
    }
    copyFileSync(path, this.place(path), constants.COPYFILE_FICLONE);
  }
}
