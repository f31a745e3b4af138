import { createRequire } from "node:module";
import { vcdiff } from "../../algorithms/index.js";

const ably: { decode(patch: Uint8Array, old: Uint8Array): Uint8Array } = createRequire(import.meta.url)(
  "@ably/vcdiff-decoder",
);

/** Our patches, read by Ably's decoder. */
export default {
  name: "ably",
  encode: (old: Uint8Array, next: Uint8Array): Uint8Array => vcdiff.encode(old, next),
  decode: (old: Uint8Array, patch: Uint8Array): Uint8Array => ably.decode(patch, old),
};
