/**
 * A codec for executables and firmware. When code moves, every reference to it changes, and those changes are most of a bsdiff
 * patch. Here the patch first lists bsdiff's regions, which are a map from old addresses to new ones. The decoder recognises
 * references in old and predicts their new values from that map, as Chrome's Zucchini does with the help of a disassembler.
 *
 * `decode.ts` has the steps, and is the place to start reading. docs/relink-format.md specifies the format.
 */
import { type BuiltIn, checkInputSize } from "../algorithm.js";
import { resolveParams } from "../params.js";
import { decodeRelink, MAX_BYTES } from "./decode.js";
import { encodeBody } from "./encoder/encode.js";
import { withHeader } from "./header.js";

export const relink: BuiltIn<Uint8Array> = {
  name: "relink",
  description: "predicts the addresses that moved in code: small patches that are quick to apply",
  params: {},
  wasm: true,
  maxInputBytes: MAX_BYTES,
  compresses: () => true,
  encode(old, next, params) {
    resolveParams(relink, params);
    checkInputSize(relink, Math.max(old.length, next.length));
    if (Buffer.compare(old, next) === 0) return withHeader("unchanged", old, next, new Uint8Array(0));
    const body = encodeBody(old, next);
    return body ? withHeader("coded", old, next, body) : withHeader("stored", old, next, next);
  },
  decode: (old, patch, _params, options) => decodeRelink(old, patch, options?.maxOutputBytes),
};
