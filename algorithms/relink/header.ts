/**
 *     EC 00, version × 16 + method, 2 bytes of old's XXH32, 4 of new's, new's length, the body
 *
 * The length is given as its difference from old's, as in a `mix` patch.
 */
import { startsWith } from "../bytes.js";
import { Reader } from "../formats/reader.js";
import { Writer } from "../formats/writer.js";
import { xxhash32 } from "../hashes/xxhash32.js";

/** As an integer it has a needless last byte, so no git delta, which has no magic, starts this way. */
const MAGIC = [0xec, 0x00];
/** Any change to what the decoder predicts is a new version, and the old decoder stays to read the old patches. */
const VERSION = 1;
const MOST_HEADER_BYTES = 16;

export const METHODS = ["stored", "coded", "unchanged"] as const;
export type Method = (typeof METHODS)[number];

export interface Header {
  version: number;
  method: Method;
  oldCheck: number;
  newCheck: number;
  growth: number;
}

export const isRelinkPatch = (patch: Uint8Array): boolean => startsWith(patch, MAGIC);
export const oldCheckOf = (old: Uint8Array): number => xxhash32(old) & 0xffff;

export function withHeader(method: Method, old: Uint8Array, next: Uint8Array, body: Uint8Array): Uint8Array {
  const patch = new Writer(MOST_HEADER_BYTES + body.length);
  patch.append([...MAGIC, VERSION * 16 + METHODS.indexOf(method)]);
  patch.uint(oldCheckOf(old), 2);
  patch.uint(xxhash32(next), 4);
  patch.zigzag(next.length - old.length);
  patch.append(body);
  return patch.finish();
}

/** Leaves the reader at the body. */
export function readHeader(patch: Uint8Array): Header & { input: Reader } {
  const input = Reader.of("relink", patch);
  input.magic(MAGIC);
  const kind = input.byte();
  const [version, method] = [kind >> 4, METHODS[kind & 15]];
  if (version !== VERSION) input.fail(`version ${version} is unknown: a later deltabench may read it`, MAGIC.length);
  if (!method) input.fail(`method ${kind & 15} is unknown`, MAGIC.length);
  return { input, version, method, oldCheck: input.uint(2), newCheck: input.uint(4), growth: input.zigzag() };
}

/** All that a patch tells without its old file, which the decoder needs in order to read the body. */
export function summariseRelinkPatch(patch: Uint8Array): {
  version: number;
  method: string;
  header: number;
  body: number;
} {
  const { input, version, method } = readHeader(patch);
  return { version, method, header: input.at, body: input.remaining };
}
