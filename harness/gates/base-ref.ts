import { existsSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { checkParam } from "../../algorithms/params.js";
import { InputError } from "../../corpus/errors.js";
import { exportTree, findCommit, git } from "../../corpus/git.js";
import { sha256 } from "../../corpus/input.js";
import { describeContender } from "../contenders/resolve.js";
import type { Workers } from "../measure/workers.js";
import type { Grid } from "../study/configs.js";

/** Lets the copy find the packages that the work tree has installed: in the repository, and in the nearest folder above it. */
function linkPackages(module: string, root: string, copy: string): void {
  for (let folder = dirname(module); ; folder = dirname(folder)) {
    const inside = !relative(root, folder).startsWith("..");
    const link = join(inside ? join(copy, relative(root, folder)) : dirname(copy), "node_modules");
    const packages = join(folder, "node_modules");
    if (existsSync(packages) && !existsSync(link)) symlinkSync(packages, link, "junction");
    if (folder === dirname(folder)) return;
  }
}

/** The same module and parameters as they are at a git ref. The whole commit is copied to scratch, so its imports are the ref's too. */
export async function gridAtRef({ contender, axes }: Grid, ref: string, workers: Workers): Promise<Grid> {
  if (contender.source.kind !== "module")
    throw new InputError(`--base-ref needs a module of your own, and ${contender.typed} is not one`);
  const module = realpathSync(contender.source.path);
  const root = realpathSync(git(dirname(module), "rev-parse", "--show-toplevel"));
  const commit = findCommit(root, ref);
  const copy = join(workers.scratch, `base-${sha256(root).slice(0, 8)}`, "tree");
  if (!existsSync(copy)) exportTree(root, commit, copy);
  const path = join(copy, relative(root, module));
  if (!existsSync(path))
    throw new InputError(`${contender.typed} is not in ${ref}; name the committed source, not a built file`);
  linkPackages(module, root, copy);
  const base = await describeContender(`${contender.typed}@${ref}`, { kind: "module", path }, workers);
  base.name = `${contender.name}@${ref}`;
  for (const { key, values } of axes) for (const value of values) checkParam(base, key, value);
  return { contender: base, axes };
}
