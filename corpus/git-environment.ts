/**
 * Git gives its hooks variables such as GIT_DIR, which override the folder that a command runs in. With GIT_DIR alone,
 * git takes that folder for the top of the work tree.
 */
import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";

const LOCATIONS =
  /^GIT_(DIR|COMMON_DIR|(IMPLICIT_)?WORK_TREE|(INDEX|GRAFT|SHALLOW)_FILE|(INTERNAL_SUPER_)?PREFIX|CONFIG|NAMESPACE)$/;
const OBJECT_STORES = /^GIT_(OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH)$/;
const PATHSPEC_RULES = /^GIT_\w+_PATHSPECS$/;

const variables = (keep: (name: string) => boolean): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => keep(name)));
const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

/** This process's environment, without what ties git to one repository. */
export function outsideHook(): NodeJS.ProcessEnv {
  return variables((name) => ![LOCATIONS, OBJECT_STORES, PATHSPEC_RULES].some((pattern) => pattern.test(name)));
}

/** The environment in which git works on the repository that holds the folder. */
export function gitEnvironment(folder: string): NodeJS.ProcessEnv {
  const env = outsideHook();
  const { GIT_DIR, GIT_WORK_TREE = "." } = process.env;
  if (!GIT_DIR) return env;
  const found = spawnSync("git", ["-C", folder, "rev-parse", "--absolute-git-dir"], { env, encoding: "utf8" });
  if (found.status === 0) {
    // While a push is being checked, only these variables lead to its commits.
    const isHooked = realPath(found.stdout.trimEnd()) === realPath(GIT_DIR);
    return isHooked ? { ...env, ...variables((name) => OBJECT_STORES.test(name)) } : env;
  }
  // A work tree that has no .git is tied to its repository by the variables alone.
  const inside = relative(realPath(GIT_WORK_TREE), realPath(folder));
  if (inside.split(sep)[0] === ".." || isAbsolute(inside)) return env;
  return { ...env, GIT_DIR: resolve(GIT_DIR), GIT_WORK_TREE: resolve(GIT_WORK_TREE) };
}
