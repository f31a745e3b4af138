import { expect, test } from "vitest";
import { GramIndex } from "../../dist/algorithms/matchers/optimal/gram-index.js";
import { NO_ADDRESS, Walk } from "../../dist/algorithms/matchers/optimal/walk.js";
import { noise } from "../data.js";

const [OLD_LENGTH, WINDOW_START] = [1001, 2002];

test.each([
  [4, 0],
  [8, 1],
  [21, 2],
])("a walk over %i bytes meets every sure match in old and its window, nearest first", (gram, strideBits) => {
  const text = Buffer.alloc(3000, noise(101));
  const view = new DataView(text.buffer, text.byteOffset, text.length);
  const walk = new Walk(new GramIndex(view, text.length, gram, strideBits), OLD_LENGTH);
  const stringAt = (at) => text.toString("hex", at, at + walk.sureLength);
  for (let here = WINDOW_START; here + walk.sureLength <= text.length; here += 37) {
    const earlier = [...Array(here).keys()].filter((at) => at < OLD_LENGTH || at >= WINDOW_START).reverse();
    const met = [];
    walk.begin(here, WINDOW_START);
    for (let at = walk.next(); at !== NO_ADDRESS; at = walk.next()) met.push(at);
    expect(met).toEqual(earlier.filter((at) => stringAt(at) === stringAt(here)));
  }
});
