/** Applies a patch. Nothing that this file imports uses Node, so it also runs in a browser. */
import { DEFAULT_MAX_OUTPUT_BYTES, MiB } from "../algorithm.js";
import { overLimit } from "../formats/output.js";
import type { Reader } from "../formats/reader.js";
import { xxhash32 } from "../hashes/xxhash32.js";
import { oldCheckOf, readHeader } from "./header.js";
import { startKernel } from "./instance.js";
import { codeLayout, loadLayout, NO_LAYOUT } from "./layout.js";
import { codeRegionList } from "./regions.js";

export const MAX_BYTES = 256 * MiB;
/** The table of the bytes' model has from 2^10 to 2^17 rows. */
export const LEAST_ROW_BITS = 10;
/** A larger output stays in the kernel's memory, so that it is never held twice. */
const MOST_COPIED = 64 * 1024;

function decodeBody(old: Uint8Array, body: Reader, length: number): Uint8Array {
  const kernel = startKernel(old, length, body);
  kernel.startReading(body.remaining);
  kernel.startBytes(LEAST_ROW_BITS + kernel.codePlain(3, 0));
  loadLayout(kernel, codeLayout(kernel, NO_LAYOUT));
  codeRegionList(kernel);
  kernel.codeRegions();
  kernel.decodeGaps(kernel.codePlain(4, 0));
  kernel.finishReading();
  kernel.filterGaps(-1);
  const next = kernel.bytesAt(kernel.newAt, length);
  return length > MOST_COPIED ? next : next.slice();
}

export function decodeRelink(old: Uint8Array, patch: Uint8Array, limit = DEFAULT_MAX_OUTPUT_BYTES): Uint8Array {
  const { input, method, oldCheck, newCheck, growth } = readHeader(patch);
  const bodyAt = input.at;
  const length = old.length + growth;
  if (old.length > MAX_BYTES || oldCheckOf(old) !== oldCheck)
    input.fail("the patch is for an old file with another checksum: is it the right file?", 0);
  if (length < 0 || length > MAX_BYTES) input.fail(`new cannot have ${length} bytes`);
  if (length > limit) input.fail(overLimit(limit));
  if (method === "unchanged" && input.remaining > 0) input.fail("an unchanged file has no body");
  const next =
    method === "coded"
      ? decodeBody(old, input, length)
      : new Uint8Array(method === "stored" ? input.take(input.remaining) : old);
  if (next.length !== length) input.fail("the body is cut or damaged", bodyAt);
  if (xxhash32(next) !== newCheck) input.fail("the output has the wrong checksum: the patch is cut or damaged", bodyAt);
  return next;
}
