import { expect, test } from "vitest";
import { expandHeatshrink, packHeatshrink } from "../../dist/algorithms/formats/detools/heatshrink.js";
import { Reader } from "../../dist/algorithms/formats/reader.js";
import { Random } from "../../dist/statistics/random.js";
import { concat, EMPTY, LICENSES, noise, same } from "../data.js";
import { unshrink } from "../detools-patches.js";

const sparse = (length, seed) => noise(length, seed).map((byte) => (byte < 5 ? byte : 0));
const SAMPLES = {
  "one byte": noise(1),
  zeros: new Uint8Array(1000),
  text: LICENSES.gpl[0].subarray(0, 2000),
  "two symbols": noise(1500).map((byte) => byte & 1),
  "sparse differences": sparse(2500, 2),
  "a repeat at the window's edge": concat(noise(256), noise(256), noise(257, 2), noise(257, 2)),
};

/** Tries every length at every distance. */
function fewestBits(data) {
  const bits = new Array(data.length + 1).fill(0);
  for (let at = data.length - 1; at >= 0; at--) {
    bits[at] = 9 + bits[at + 1];
    for (let from = Math.max(0, at - 256); from < at; from++) {
      for (let n = 0; n < 128 && at + n < data.length && data[from + n] === data[at + n]; n++)
        bits[at] = Math.min(bits[at], 16 + bits[at + n + 1]);
    }
  }
  return bits[0];
}

test.each(Object.entries(SAMPLES))("%s: the parse is the shortest, and another decoder reads it", (_, data) => {
  const stream = packHeatshrink(EMPTY, data);
  expect(stream[0]).toBe(0x44);
  expect(stream.length - 1).toBe(Math.ceil(fewestBits(data) / 8));
  expect(same(unshrink(stream), data)).toBe(true);
});

test("a stream goes on across the edge of a chunk", () => {
  const data = concat(noise(5), new Uint8Array(2 ** 20 - 3000), sparse(6000, 3), noise(50));
  expect(same(unshrink(packHeatshrink(EMPTY, data)), data)).toBe(true);
});

test("every window and length is read, with zeros before the first byte", () => {
  const random = new Random(1);
  const binary = (value, width) => value.toString(2).padStart(width, "0");
  for (let window = 4; window <= 15; window++) {
    for (let length = 3; length < window; length++) {
      const expected = [];
      let bits = binary((window - 4) * 16 + length - 3, 8);
      for (let item = 0; item < 8; item++) {
        const [byte, back, count] = [256, 2 ** (item % 2 ? window : 3), 2 ** length].map((n) => random.below(n));
        bits += `1${binary(byte, 8)}0${binary(back, window)}${binary(count, length)}`;
        expected.push(byte);
        for (let i = 0; i <= count; i++) expected.push(expected[expected.length - back - 1] ?? 0);
      }
      const stream = Uint8Array.from(bits.match(/.{1,8}/g), (byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
      const plain = new Uint8Array(expandHeatshrink(Reader.of("detools", stream)));
      expandHeatshrink(Reader.of("detools", stream), plain);
      expect(same(plain, Uint8Array.from(expected)), `${window}, ${length}`).toBe(true);
    }
  }
});
