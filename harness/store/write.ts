/** Outputs appear whole or not at all: each is made under another name, and renamed into place. */
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Tree, unsafeEntry } from "../../algorithms/trees/tree.js";
import { InputError, withFile } from "../../corpus/errors.js";

function stage(path: string, make: (staged: string) => void): void {
  mkdirSync(dirname(path), { recursive: true });
  const scratch = mkdtempSync(join(dirname(path), ".deltabench-"));
  try {
    make(join(scratch, "staged"));
    renameSync(join(scratch, "staged"), path);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function writeFileWhole(path: string, data: string | Uint8Array): void {
  withFile("write", path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, data);
    stage(existing ? realpathSync(path) : resolve(path), (staged) => {
      writeFileSync(staged, data, { flush: true });
      if (existing) chmodSync(staged, existing.mode);
    });
  });
}

/** A folder that has contents is never replaced. */
export function writeTreeWhole(path: string, tree: Tree): void {
  const problem = unsafeEntry(tree);
  if (problem) throw new InputError(problem);
  withFile("write", path, () => {
    if (existsSync(path) && readdirSync(path).length > 0)
      throw new InputError(`cannot write ${path}: the folder is not empty`);
    stage(resolve(path), (root) => {
      const place = (entry: string): string => {
        mkdirSync(dirname(join(root, entry)), { recursive: true });
        return join(root, entry);
      };
      mkdirSync(root);
      for (const dir of tree.dirs) mkdirSync(join(root, dir.path), { recursive: true });
      // "wx" refuses two names that a case-insensitive file system takes for one.
      for (const file of tree.files) writeFileSync(place(file.path), file.data, { flag: "wx" });
      // Every folder exists before any link does, so that nothing can be written through a link.
      const links = tree.symlinks.map((link) => [link.target, place(link.path)]);
      for (const [target, at] of links) symlinkSync(target, at);
      const deepestFirst = tree.dirs.toSorted((a, b) => b.path.length - a.path.length);
      for (const entry of [...tree.files, ...deepestFirst]) chmodSync(join(root, entry.path), entry.mode);
    });
  });
}
