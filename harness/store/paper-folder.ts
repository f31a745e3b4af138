/** An output folder's paper/ may also hold the author's own files, which are never replaced or removed. */
import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../files/errors.js";
import { assertFolderWritable, assertWritable } from "../../files/write.js";
import { isPaperFile, PAPER_MARK } from "../../reports/file-names.js";

const isOurs = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isFile() === true && readFileSync(path).includes(PAPER_MARK);

/** Fails now where a file of paper/ could not be written later. */
export function assertPaperWritable(folder: string): void {
  const paper = join(folder, "paper");
  assertFolderWritable(paper);
  const names = existsSync(paper) ? readdirSync(paper).filter((name) => isPaperFile(`paper/${name}`)) : [];
  for (const path of names.map((name) => join(paper, name))) {
    assertWritable(path);
    if (!isOurs(path))
      throw new InputError(`${path} was not written by deltabench, and --paper may replace it: move or rename it`);
  }
}

/** What an earlier report wrote must not pass for this one's. */
export function removeStalePaper(folder: string, current: string[]): void {
  const paper = join(folder, "paper");
  if (!statSync(paper, { throwIfNoEntry: false })?.isDirectory()) return;
  const names = readdirSync(paper).map((name) => `paper/${name}`);
  const stale = names.filter((name) => isPaperFile(name) && !current.includes(name) && isOurs(join(folder, name)));
  for (const name of stale) rmSync(join(folder, name));
  if (stale.length > 0 && stale.length === names.length && !lstatSync(paper).isSymbolicLink()) rmdirSync(paper);
}
