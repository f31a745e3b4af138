// An encoder and decoder from a library: npm install fossil-delta
import type { Algorithm } from "deltabench";
import { applyDelta, createDelta } from "fossil-delta";

export default {
  name: "npm-fossil",
  encode: (old, next) => createDelta(old, next),
  decode: (old, patch) => applyDelta(old, patch),
  // Optional: its patches are in one of deltabench's formats, so their anatomy can be recorded.
  formatOf: () => "fossil",
} satisfies Algorithm;
