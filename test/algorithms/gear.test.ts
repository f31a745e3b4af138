/** The two matchers that rest on the Gear hash. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gearTable } from "../../dist/algorithms/hashes/gear.js";
import { fastcdc, gdelta, inspectPatch } from "../../dist/algorithms/index.js";
import { chunksOf } from "../../dist/algorithms/matchers/fastcdc/chunker.js";
import { concat, noise, samplePairs } from "../data.js";
import { vectors } from "../sandbox.js";

const GEAR = new BigUint64Array(gearTable().buffer);
const lengthsOf = (bytes, min, avg, max, level) =>
  [...chunksOf(bytes, { min, avg, max, level })].map(({ length }) => length);

function copiesOf(algorithm, old, next, params) {
  const copies = [];
  inspectPatch(algorithm.encode(old, next, { ...params, format: "rdiff" }), "rdiff", ({ kind, at, from, length }) => {
    if (kind === "copy") copies.push([at, from, length]);
  });
  return copies;
}

test("the Gear table is FastCDC's", () => {
  expect([GEAR[0], GEAR[1], GEAR[255]]).toEqual([0x3b5d3c7d207e37dcn, 0x784d68ba91123086n, 0xaabd2b2a451504e1n]);
});

test("fastcdc cuts where fastcdc-rs does", (context) => {
  const image = readFileSync(join(vectors(context, "fastcdc"), "SekienAkashita.jpg"));
  expect(lengthsOf(image, 4096, 16384, 65535, 1)).toEqual([21325, 17140, 28084, 18217, 24700]);
  expect(lengthsOf(image, 4096, 16384, 65535, 0)).toEqual([6634, 59915, 25597, 5237, 12083]);
  expect(lengthsOf(image, 4096, 16384, 65535, 3)).toEqual([17350, 19911, 17426, 17519, 19940, 17320]);
  expect(lengthsOf(image, 8192, 32768, 131072, 1)).toEqual([66549, 42917]);
});

test("fastcdc loses little to an insert, joins equal chunks, and lists each in 36 bytes", () => {
  const old = noise(200_000);
  const copies = copiesOf(fastcdc, old, concat(old.subarray(0, 90_000), noise(5, 2), old.subarray(90_000)), {
    avg: 1024,
  });
  expect(copies.map(([at, from]) => at - from)).toEqual([0, 5]);
  expect(copies[0][2] + copies[1][2]).toBeGreaterThan(195_000);
  const zeros = new Uint8Array(20_000);
  expect(lengthsOf(zeros, 256, 1024, 8192, 1)).toEqual([8192, 8192, 3616]);
  expect(copiesOf(fastcdc, zeros, zeros, { avg: 1024 })).toEqual([[0, 0, 20_000]]);
  expect(fastcdc.signature(zeros, { avg: 1024 })).toHaveLength(3 * 36);
  expect(() => fastcdc.encode(old, old, { min: 9000 })).toThrow("in order");
});

/** Gdelta as it is described, with no thought for speed. */
function plainGdelta(old, next, { word, step, skip }) {
  const agree = (a, i, b, j, limit, way) => {
    let n = 0;
    while (n < limit && a[i + way * n] === b[j + way * n]) n++;
    return n;
  };
  const end = (n) => (n > 16 ? n : 0);
  const shorter = Math.min(old.length, next.length);
  const prefix = end(agree(old, 0, next, 0, shorter, 1));
  const suffix = end(agree(old, old.length - 1, next, next.length - 1, shorter - prefix, -1));
  const [a, b] = [old, next].map((bytes) => bytes.subarray(prefix, bytes.length - suffix));
  const slotOf = (bytes, at) =>
    bytes
      .subarray(at, at + word)
      .reduce((hash, byte) => BigInt.asUintN(64, (hash << BigInt(64 / word)) + GEAR[byte]), 0n) >>
    BigInt(64 - (a.length + 10).toString(2).length);
  const slots = new Map();
  for (let at = step; at + word <= a.length; at += step) slots.set(slotOf(a, at), at);
  const copies = [[0, 0, prefix]];
  for (let at = 0, base = 0; at + word <= b.length; ) {
    const from = slots.get(slotOf(b, at));
    const forward = from ? agree(a, from, b, at, Math.min(a.length - from, b.length - at), 1) : 0;
    if (forward < word) at += 1 + (skip ? (at - base) >> 2 : 0);
    else {
      const back = agree(a, from - 1, b, at - 1, Math.min(from, at - base), -1);
      copies.push([prefix + at - back, prefix + from - back, back + forward]);
      at += forward;
      base = at;
    }
  }
  return [...copies, [next.length - suffix, old.length - suffix, suffix]].filter(([, , length]) => length > 0);
}

test.each([
  { word: 16, step: 2, skip: false },
  { word: 8, step: 3, skip: true },
])("gdelta's kernel makes the copies of a plain search: %j", (params) => {
  const ends = noise(9000, 5);
  const framed = samplePairs(2, 3).map((pair) => pair.map((bytes) => concat(ends, bytes, ends)));
  for (const pair of [...samplePairs(12), ...framed])
    expect(copiesOf(gdelta, ...pair, params)).toEqual(plainGdelta(...pair, params));
});
