/**
 * itch.io's wharf: the rsync search with one library of blocks for the whole old tree, so that data is found again
 * whichever file it has moved to. Among equal blocks, the old file with the same path is preferred.
 *
 * At the end of a file this follows wharf's "diff algorithm" page, where the window shrinks until a short block
 * matches. wharf's code tries only one such window, so butler's patches can be larger by up to two blocks a file.
 */
import type { Operation } from "../formats/wharf/patch.js";
import type { BlockSums } from "../hashes/block-sums.js";
import type { Listing, Tree } from "../tree.js";
import { BlockScanner } from "./block-scan.js";

/** The operations that rebuild each new file, from the old tree's signature alone. */
export function matchTree(old: Listing, sums: BlockSums, next: Tree): Operation[][] {
  const scanner = new BlockScanner(sums);
  const fileByPath = new Map(old.files.map(({ path }, file) => [path, file]));
  return next.files.map(({ path, data }) => {
    const operations: Operation[] = [];
    let owedFrom = 0;
    scanner.scan(data, fileByPath.get(path) ?? -1, (at, length, { file, index }) => {
      if (at > owedFrom) operations.push({ data: data.subarray(owedFrom, at) });
      const last = operations.at(-1);
      if (last && "span" in last && last.file === file && last.index + last.span === index) last.span++;
      else operations.push({ file, index, span: 1 });
      owedFrom = at + length;
    });
    if (data.length > owedFrom) operations.push({ data: data.subarray(owedFrom) });
    return operations;
  });
}
