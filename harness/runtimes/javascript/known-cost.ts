import type { Algorithm } from "../../../algorithms/algorithm.js";

const PAGE = 4096;
const ROW_BYTES = 1000;
/** Holds the last buffer, so that making it cannot be optimised away. */
export let kept: Uint8Array | undefined;

function fillMap(bytes: number): void {
  const rows = new Map<number, number[]>();
  for (let at = 0; at < bytes; at += ROW_BYTES) rows.set(at, new Array(ROW_BYTES / 8).fill(0.5));
}

/** A contender whose cost is set by its parameters. Its patch is the new file itself. */
const knownCost: Algorithm<{ touch: number; allocate: number; map: number; spin: number }> = {
  name: "known-cost",
  params: {
    touch: { default: 0, min: 0, description: "bytes to make resident" },
    allocate: { default: 0, min: 0, description: "bytes to allocate" },
    map: { default: 0, min: 0, description: "bytes to hold in a Map, as objects and not as buffers" },
    spin: { default: 0, min: 0, description: "milliseconds to keep busy" },
  },
  encode(_old, next, { touch, allocate, map, spin }) {
    const end = performance.now() + spin;
    if (touch + allocate > 0) kept = new Uint8Array(touch + allocate);
    for (let at = 0; kept && at < touch; at += PAGE) kept[at] = 1;
    if (map > 0) fillMap(map);
    while (spin > 0 && performance.now() < end);
    return next;
  },
  decode: (_old, patch) => patch,
};

export default knownCost;
