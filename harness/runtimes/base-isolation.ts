/** Keeps the base of a comparison, in its worker, from loading the code of the work tree that it is compared with. */
import { existsSync, readFileSync } from "node:fs";
import Module from "node:module";
import { join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Source } from "./contender.js";

export interface BaseIsolation {
  workTree: string;
  /** Holds the base's copy. It may lie inside the work tree. */
  scratch: string;
  /** The copy's counterpart of the working folder. */
  folder: string;
  /** The copy's counterpart of the work tree. */
  copy: string;
}

export type IsolatedSource = Source & { path: string; isolation: BaseIsolation };

export function isIsolated(source: Source): source is IsolatedSource {
  return "isolation" in source;
}

export function workTreeName(path: string, { workTree }: BaseIsolation): string {
  return relative(workTree, path);
}

/** Installed packages do not count. */
export function isInWorkTree(path: string, isolation: BaseIsolation): boolean {
  if (!path.startsWith(join(isolation.workTree, sep)) || path.startsWith(join(isolation.scratch, sep))) return false;
  return !workTreeName(path, isolation).split(sep).includes("node_modules");
}

/** A compiler's flag, with its paths of the work tree leading into the copy. */
export function redirectPaths(flag: string, { workTree, copy }: BaseIsolation): string {
  return flag.replaceAll(workTree, (found, at: number) =>
    /^([\\/,:]|$)/.test(flag.slice(at + found.length)) ? copy : found,
  );
}

/** A library may bring in others by a search path. Only Linux says which. */
export function refuseMappedFiles(isolation: BaseIsolation): void {
  const maps = existsSync("/proc/self/maps") ? readFileSync("/proc/self/maps", "utf8") : "";
  const stray = maps.match(/\/.*\.so[.\d]*$/gm)?.find((path) => isInWorkTree(path, isolation));
  if (stray)
    throw new Error(
      `the base would run the work tree's ${workTreeName(stray, isolation)}; link to it by $ORIGIN, not through an absolute path or LD_LIBRARY_PATH`,
    );
}

let raised = false;

/** A path that the base takes from the working folder then leads into its own copy. */
export function enterCopy({ folder }: BaseIsolation): void {
  if (raised) return;
  process.chdir(folder);
  Object.assign(process.env, { PWD: folder, INIT_CWD: folder });
}

/**
 * Throws for a file of the work tree, tracked or built. Installed packages are let through, since the harness's own
 * loader is among them. Its text is also run in the loader's thread, so it uses nothing from outside itself.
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
  if (raised) return;
  raised = true;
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
