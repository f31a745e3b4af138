import { type Algorithm, dez } from "../../algorithms/index.js";

const share = (file: Uint8Array): Uint8Array => file.subarray(0, Math.floor(file.length / 50));

/** Each pass encodes a fiftieth of the pair, so that 51 are 2% more work than 50. The patch is the new file itself. */
const passes: Algorithm<{ passes: number }> = {
  name: "passes",
  params: { passes: { default: 50, min: 1 } },
  encode(old, next, { passes }) {
    for (let i = 0; i < passes; i++) dez.encode(share(old), share(next));
    return next.slice();
  },
  decode: (_old, patch) => patch.slice(),
};

export default passes;
