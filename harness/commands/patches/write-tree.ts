import { chmodSync, existsSync, mkdirSync, rmdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Tree, unsafeEntry } from "../../../algorithms/tree.js";
import { enterable } from "../../../corpus/modes.js";
import { InputError, withFile } from "../../../files/errors.js";
import { placeOfTree, stage } from "../../../files/write.js";

/** Writes a tree of files, folders and links to disk. The folder appears whole or not at all. */
export function writeTreeWhole(path: string, tree: Tree): void {
  const problem = unsafeEntry(tree);
  if (problem) throw new InputError(problem);
  withFile("write", path, () => {
    const destination = placeOfTree(path);
    stage(destination, (root) => {
      const place = (entry: string): string => {
        mkdirSync(dirname(join(root, entry)), { recursive: true });
        return join(root, entry);
      };
      mkdirSync(root);
      for (const dir of tree.dirs) mkdirSync(join(root, dir.path), { recursive: true });
      // "wx" fails if two names differ only in case and the file system treats them as one.
      for (const file of tree.files) writeFileSync(place(file.path), file.data, { flag: "wx" });
      // Every folder exists before any link does, so that nothing can be written through a link.
      const links = tree.symlinks.map((link) => [link.target, place(link.path)]);
      for (const [target, at] of links) symlinkSync(target, at);
      const deepestFirst = tree.dirs.toSorted((a, b) => b.path.length - a.path.length);
      for (const file of tree.files) chmodSync(join(root, file.path), file.mode);
      for (const dir of deepestFirst) chmodSync(join(root, dir.path), enterable(dir.mode));
      // Windows cannot rename onto a folder, even an empty one.
      if (existsSync(destination)) rmdirSync(destination);
    });
  });
}
