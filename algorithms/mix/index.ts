/**
 * The yardstick for size: an arithmetic coder over mixed predictions, for which old is both training text and a source
 * of aligned guesses. The mixing follows Matt Mahoney's description of PAQ, and the alignments start from bsdiff's.
 * `kernel.as.ts` has the steps, and is the place to start reading.
 */
import { type BuiltIn, checkInputSize, DEFAULT_MAX_OUTPUT_BYTES, MiB } from "../algorithm.js";
import { overLimit } from "../formats/output.js";
import { resolveParams } from "../params.js";
import { MAX_EFFORT, passes, readHeader, STORED, UNCHANGED, withHeader } from "./header.js";
import { compress, expand } from "./model.js";

/** With the tables, this keeps the kernel within 2 GiB. */
const MAX_BYTES = 256 * MiB;
const NOTHING = new Uint8Array(0);

function readBody(old: Uint8Array, body: Uint8Array, length: number, method: number): Uint8Array | undefined {
  if (method === STORED) return new Uint8Array(body);
  if (method === UNCHANGED) return body.length === 0 ? new Uint8Array(old) : undefined;
  return expand(old, body, length, method);
}

export const mix: BuiltIn<Uint8Array> = {
  name: "mix",
  description: "alignment and context mixing: the smallest patch, and slow to make and to apply",
  params: { effort: { default: 5, min: 1, max: MAX_EFFORT, description: "each step doubles what it learns from old" } },
  wasm: true,
  maxInputBytes: MAX_BYTES,
  compresses: () => true,
  encode(old, next, params) {
    const effort = Number(resolveParams(mix, params).effort);
    checkInputSize(mix, Math.max(old.length, next.length));
    if (Buffer.compare(old, next) === 0) return withHeader(UNCHANGED, old, next, NOTHING);
    const body = compress(old, next, effort);
    return withHeader(body ? effort : STORED, old, next, body ?? next);
  },
  decode(old, patch, _params, options) {
    const { input, method, oldCheck, newCheck, growth } = readHeader(patch);
    const bodyAt = input.at;
    const length = old.length + growth;
    const limit = options?.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES;
    if (old.length > MAX_BYTES || !passes(old, oldCheck))
      input.fail("the patch is for an old file with another checksum: is it the right file?", 0);
    if (length < 0 || length > MAX_BYTES) input.fail(`new cannot have ${length} bytes`);
    if (length > limit) input.fail(overLimit(limit));
    const next = readBody(old, input.take(input.remaining), length, method);
    if (next?.length !== length) return input.fail("the body is cut or damaged", bodyAt);
    if (!passes(next, newCheck)) input.fail("the output has the wrong checksum", bodyAt);
    return next;
  },
};
