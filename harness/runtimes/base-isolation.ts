import Module from "node:module";
import { join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { loadedLibraries } from "../platform/ffi.js";

export interface BaseIsolation {
  workTree: string;
  /** The folder that holds the copy. It may be inside the work tree. */
  scratch: string;
  /** The copy's counterpart of the working folder. */
  folder: string;
  /** The copy's counterpart of the work tree. */
  copy: string;
}

export function workTreeName(path: string, { workTree }: BaseIsolation): string {
  return relative(workTree, path);
}

/** Whether a path is the user's code in the work tree. Installed packages are not. */
export function isInWorkTree(path: string, isolation: BaseIsolation): boolean {
  if (!path.startsWith(join(isolation.workTree, sep)) || path.startsWith(join(isolation.scratch, sep))) return false;
  return !workTreeName(path, isolation).split(sep).includes("node_modules");
}

/** Rewrites any path of the work tree in a compiler flag, so that it leads into the copy. */
export function redirectPaths(flag: string, { workTree, copy }: BaseIsolation): string {
  return flag.replaceAll(workTree, (found, at: number) =>
    /^([\\/,:]|$)/.test(flag.slice(at + found.length)) ? copy : found,
  );
}

/** A shared library may load others from the work tree through a search path. This can only be checked on Linux. */
export function refuseMappedFiles(isolation: BaseIsolation): void {
  const stray = loadedLibraries().find((path) => isInWorkTree(path, isolation));
  if (stray)
    throw new Error(
      `the base would run the work tree's ${workTreeName(stray, isolation)}; link to it by $ORIGIN, not through an absolute path or LD_LIBRARY_PATH`,
    );
}

let guarding = false;

/** Changes the working folder, so that the base's relative paths lead into its own copy. */
export function enterCopy({ folder }: BaseIsolation): void {
  if (guarding) return;
  process.chdir(folder);
  Object.assign(process.env, { PWD: folder, INIT_CWD: folder });
}

/**
 * Throws for a file of the work tree, tracked or built. Installed packages are let through, since the harness's own
 * loader is among them. This function's source text is also run in the loader's thread, so it must be self-contained.
 */
function refuse(url: string, workTree: string, scratch: string): void {
  if (!url.startsWith(workTree) || url.startsWith(scratch)) return;
  const path = decodeURIComponent(url.slice(workTree.length));
  if (path.split("/").includes("node_modules")) return;
  throw new Error(
    `the base would run the work tree's ${path}; import it by a relative path or a package name, not through an absolute path, NODE_PATH or a link outside the repository`,
  );
}

export function guardImports(isolation: BaseIsolation): void {
  if (guarding) return;
  guarding = true;
  const [workTree, scratch] = [isolation.workTree, isolation.scratch].map(
    (folder) => pathToFileURL(join(folder, sep)).href,
  );
  const hook = `export function load(url, context, next) {
    (${refuse})(url, ...${JSON.stringify([workTree, scratch])});
    return next(url, context);
  }`;
  // Before Node 20.6 there are no hooks, and only require() is guarded.
  Module.register?.(`data:text/javascript,${encodeURIComponent(hook)}`);
  // That hook does not see require().
  const commonJs = Module.prototype as unknown as { load(path: string): void };
  const { load } = commonJs;
  commonJs.load = function (path) {
    refuse(pathToFileURL(path).href, workTree, scratch);
    load.call(this, path);
  };
}
