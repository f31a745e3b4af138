import { applyDelta, createDelta } from "fossil-delta";

export default {
  name: "npm-fossil",
  encode: (old: Uint8Array, next: Uint8Array): Uint8Array => createDelta(old, next),
  decode: (old: Uint8Array, patch: Uint8Array): Uint8Array => applyDelta(old, patch),
};
