import type { Algorithm } from "../../../algorithms/algorithm.js";

const PAGE = 4096;
/** Holds the last buffer, so that making it cannot be optimised away. */
export let kept: Uint8Array | undefined;

/** A contender whose cost is set by its parameters. Its patch is the new file itself. */
const knownCost: Algorithm<{ touch: number; allocate: number; spin: number }> = {
  name: "known-cost",
  params: {
    touch: { default: 0, min: 0, description: "bytes to make resident" },
    allocate: { default: 0, min: 0, description: "bytes to allocate" },
    spin: { default: 0, min: 0, description: "milliseconds to keep busy" },
  },
  encode(_old, next, { touch, allocate, spin }) {
    const end = performance.now() + spin;
    if (touch + allocate > 0) kept = new Uint8Array(touch + allocate);
    for (let at = 0; kept && at < touch; at += PAGE) kept[at] = 1;
    while (spin > 0 && performance.now() < end);
    return next;
  },
  decode: (_old, patch) => patch,
};

export default knownCost;
