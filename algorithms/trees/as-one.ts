/**
 * A baseline stands for the full download, and nobody downloads a folder with each file compressed alone. So it gets the
 * whole tree as one file, as it would get a tar.
 *
 *     "DBT" 02, then the baseline's patch from nothing to: the tree's wharf container, and every file's bytes in order
 */
import { type Algorithm, DEFAULT_MAX_OUTPUT_BYTES, type DecodeOptions } from "../algorithm.js";
import { startsWith } from "../bytes.js";
import { overLimit } from "../formats/output.js";
import { Reader } from "../formats/reader.js";
import { readContainer, writeContainer } from "../formats/wharf/container.js";
import { delimited } from "../formats/wharf/message.js";
import type { Params } from "../params.js";
import { listingOf, type Tree } from "../tree.js";

const MAGIC = Uint8Array.of(0x44, 0x42, 0x54, 2);
const EMPTY = new Uint8Array(0);
/** The output limit is on the files. The list of them may take this much besides. */
const LISTING_BYTES = 2 ** 26;

export const isTreeAsOne = (patch: Uint8Array): boolean => startsWith(patch, MAGIC);

export async function encodeAsOne(algorithm: Algorithm, next: Tree, params: Params): Promise<Uint8Array> {
  const whole = Buffer.concat([...delimited(writeContainer(listingOf(next))), ...next.files.map(({ data }) => data)]);
  return Buffer.concat([MAGIC, await algorithm.encode(EMPTY, whole, params)]);
}

export async function decodeAsOne(
  algorithm: Algorithm,
  patch: Uint8Array,
  params: Params,
  { maxOutputBytes: limit = DEFAULT_MAX_OUTPUT_BYTES }: DecodeOptions = {},
): Promise<Tree> {
  const whole = await algorithm.decode(EMPTY, patch.subarray(MAGIC.length), params, {
    maxOutputBytes: limit + LISTING_BYTES,
  });
  const input = Reader.of("tree", whole);
  const listing = readContainer(input);
  if (input.remaining > limit) input.fail(overLimit(limit));
  const files = listing.files.map(({ path, mode, size }) => ({ path, mode, data: input.take(size) }));
  if (input.remaining > 0) input.fail("there is data after the last file");
  return { ...listing, files };
}
