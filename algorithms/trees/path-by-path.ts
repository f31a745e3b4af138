/**
 * Runs a file algorithm on trees. Each new file is patched against the old file of the same path, or an empty one.
 *
 *     "DBT" 01, a format byte (0: not one of ours), the new tree's wharf container, then each file's length and patch
 *
 * Sharing wharf's container keeps the cost of names and modes the same for both. An empty file needs no patch, and some
 * programs cannot make one, so its patch has length 0. A baseline takes the whole tree at once: see `as-one.ts`.
 */
import { type Algorithm, type Codec, DEFAULT_MAX_OUTPUT_BYTES } from "../algorithm.js";
import { startsWith } from "../bytes.js";
import type { Format } from "../formats/format.js";
import { FORMATS } from "../formats/index.js";
import { overLimit } from "../formats/output.js";
import { Reader } from "../formats/reader.js";
import { readContainer, writeContainer } from "../formats/wharf/container.js";
import { delimited } from "../formats/wharf/message.js";
import { type Listing, listingOf, type Tree } from "../tree.js";
import { decodeAsOne, encodeAsOne, isTreeAsOne } from "./as-one.js";

const MAGIC = Uint8Array.of(0x44, 0x42, 0x54, 1);
const EMPTY = new Uint8Array(0);

export const isTreePatch = (patch: Uint8Array): boolean => startsWith(patch, MAGIC) || isTreeAsOne(patch);

export interface TreePatch {
  input: Reader;
  format: Format | undefined;
  listing: Listing;
  /** Each file's patch, and where it starts in the whole. */
  parts: { offset: number; patch: Uint8Array }[];
}

export function readTreePatch(patch: Uint8Array): TreePatch {
  const input = Reader.of("tree", patch);
  if (isTreeAsOne(patch))
    return { input, format: undefined, listing: { files: [], dirs: [], symlinks: [] }, parts: [] };
  input.magic(MAGIC);
  const format = FORMATS[input.byte() - 1];
  const listing = readContainer(input);
  const parts = listing.files.map(() => {
    const length = input.varintLE();
    return { offset: input.at, patch: input.take(length) };
  });
  if (input.remaining > 0) input.fail("there is data after the last file");
  return { input, format, listing, parts };
}

function contentsByPath(tree: Tree): (path: string) => Uint8Array {
  const contents = new Map(tree.files.map(({ path, data }) => [path, data]));
  return (path) => contents.get(path) ?? EMPTY;
}

/** The algorithm's own codec for trees, or else one that goes path by path. */
export function treeCodec(algorithm: Algorithm): Codec<Tree> {
  return (
    algorithm.trees ?? {
      async encode(old, next, params) {
        if (algorithm.baseline) return encodeAsOne(algorithm, next, params);
        const oldData = contentsByPath(old);
        const format = FORMATS.findIndex(({ name }) => name === algorithm.formatOf?.(params));
        const parts = [MAGIC, Uint8Array.of(format + 1), ...delimited(writeContainer(listingOf(next)))];
        for (const { path, data } of next.files) {
          const patch = data.length > 0 ? await algorithm.encode(oldData(path), data, params) : EMPTY;
          // Copied, because an encoder may reuse its buffer for the next file.
          parts.push(...delimited(new Uint8Array(patch)));
        }
        return Buffer.concat(parts);
      },
      async decode(old, patch, params, options) {
        if (isTreeAsOne(patch)) return decodeAsOne(algorithm, patch, params, options);
        const { input, listing, parts } = readTreePatch(patch);
        const limit = options?.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES;
        if (listing.files.reduce((sum, { size }) => sum + size, 0) > limit) input.fail(overLimit(limit), MAGIC.length);
        const oldData = contentsByPath(old);
        const files: Tree["files"] = [];
        for (const [i, { path, mode, size }] of listing.files.entries()) {
          let data = EMPTY as Uint8Array;
          try {
            if (size > 0 || parts[i].patch.length > 0)
              data = await algorithm.decode(oldData(path), parts[i].patch, params, options);
          } catch (error) {
            input.rethrow(error, parts[i].offset, `the patch for ${path}`);
          }
          if (data.length !== size)
            input.fail(`${path} comes out as ${data.length} bytes, not ${size}`, parts[i].offset);
          files.push({ path, mode, data });
        }
        return { ...listing, files };
      },
    }
  );
}
