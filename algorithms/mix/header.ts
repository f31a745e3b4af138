/**
 *     ED 00, version × 16 + method, 2 bytes of old's SHA-256, 4 of new's, new's length, the body
 *
 * The length is given as its difference from old's: a base-128 integer, least significant group first, that is twice
 * the growth, or twice the loss less 1. Every byte here counts, since many patches have only a few dozen.
 */
import { createHash } from "node:crypto";
import { startsWith } from "../bytes.js";
import { Reader } from "../formats/reader.js";
import { Writer } from "../formats/writer.js";

/** As an integer it has a needless last byte, so no git delta, which has no magic, starts this way. */
const MAGIC = [0xed, 0x00];
/** Any change to what the decoder's model predicts is a new version, and the old model stays to read the old patches. */
const VERSION = 1;
const OLD_CHECK_BYTES = 2;
const NEW_CHECK_BYTES = 4;
const MOST_HEADER_BYTES = 16;

/** The methods from 1 to this are efforts, with a coded body. */
export const MAX_EFFORT = 9;
/** The body is new itself. */
export const STORED = 0;
/** New is old, and there is no body. */
export const UNCHANGED = 15;

export interface Header {
  version: number;
  method: number;
  oldCheck: Uint8Array;
  newCheck: Uint8Array;
  growth: number;
}

const digest = (bytes: Uint8Array): Uint8Array => createHash("sha256").update(bytes).digest();

export const isMixPatch = (patch: Uint8Array): boolean => startsWith(patch, MAGIC);
export const passes = (bytes: Uint8Array, check: Uint8Array): boolean => startsWith(digest(bytes), check);

export function withHeader(method: number, old: Uint8Array, next: Uint8Array, body: Uint8Array): Uint8Array {
  const patch = new Writer(MOST_HEADER_BYTES + body.length);
  patch.append([...MAGIC, VERSION * 16 + method]);
  patch.append(digest(old).subarray(0, OLD_CHECK_BYTES));
  patch.append(digest(next).subarray(0, NEW_CHECK_BYTES));
  patch.zigzag(next.length - old.length);
  patch.append(body);
  return patch.finish();
}

/** Leaves the reader at the body. */
export function readHeader(patch: Uint8Array): Header & { input: Reader } {
  const input = Reader.of("mix", patch);
  input.magic(MAGIC);
  const kind = input.byte();
  const [version, method] = [kind >> 4, kind & 15];
  if (version !== VERSION) input.fail(`version ${version} is unknown: a later deltabench may read it`, MAGIC.length);
  if (method > MAX_EFFORT && method !== UNCHANGED) input.fail(`method ${method} is unknown`, MAGIC.length);
  const [oldCheck, newCheck] = [input.take(OLD_CHECK_BYTES), input.take(NEW_CHECK_BYTES)];
  return { input, version, method, oldCheck, newCheck, growth: input.zigzag() };
}

/** All that a patch tells without its old file, which the model needs in order to read the body. */
export function summariseMixPatch(patch: Uint8Array): {
  version: number;
  method: string;
  header: number;
  body: number;
} {
  const { input, version, method } = readHeader(patch);
  const names: Record<number, string> = { [STORED]: "new, stored", [UNCHANGED]: "new is old" };
  return { version, method: names[method] ?? `coded at effort ${method}`, header: input.at, body: input.remaining };
}
