/** Looks after paper/ in an output folder. The author's own files there are never replaced or removed. */
import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../files/errors.js";
import { assertFolderWritable, assertWritable } from "../../files/write.js";
import { isPaperFile, PAPER_MARK } from "../../reports/file-names.js";

const isGenerated = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isFile() === true && readFileSync(path).includes(PAPER_MARK);

/** Throws if a file in paper/ cannot be written, or if writing it would replace one of the author's. */
export function assertPaperWritable(folder: string): void {
  const paper = join(folder, "paper");
  assertFolderWritable(paper);
  const names = existsSync(paper) ? readdirSync(paper).filter((name) => isPaperFile(`paper/${name}`)) : [];
  for (const path of names.map((name) => join(paper, name))) {
    assertWritable(path);
    if (!isGenerated(path))
      throw new InputError(`${path} was not written by deltabench, and --paper may replace it: move or rename it`);
  }
}

/** Removes generated files that are not in `current`, because they could be mistaken for part of this report. */
export function removeStalePaper(folder: string, current: string[]): void {
  const paper = join(folder, "paper");
  if (!statSync(paper, { throwIfNoEntry: false })?.isDirectory()) return;
  const names = readdirSync(paper).map((name) => `paper/${name}`);
  const stale = names.filter((name) => isPaperFile(name) && !current.includes(name) && isGenerated(join(folder, name)));
  for (const name of stale) rmSync(join(folder, name));
  if (stale.length > 0 && stale.length === names.length && !lstatSync(paper).isSymbolicLink()) rmdirSync(paper);
}
