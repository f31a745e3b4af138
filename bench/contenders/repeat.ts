import { type Algorithm, fossil } from "../../algorithms/index.js";

/** Encodes `times` times over, so that 5 is exactly 25% more work than 4. */
const repeat: Algorithm<{ times: number }> = {
  name: "repeat",
  params: { times: { default: 4, min: 1 } },
  encode(old, next, { times }) {
    for (let i = 1; i < times; i++) fossil.encode(old, next);
    return fossil.encode(old, next);
  },
  decode: (old, patch) => fossil.decode(old, patch),
};

export default repeat;
