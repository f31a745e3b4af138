import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LimitError, mix, PatchError, percival, recogniseFormat } from "../../dist/algorithms/index.js";
import { summariseMixPatch } from "../../dist/algorithms/mix/header.js";
import { Random } from "../../dist/statistics/random.js";
import { bytes, concat, EMPTY, LICENSES, noise, same } from "../data.js";
import { movedCode } from "../moved-code.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 3000) / 15;
const FIXTURES = new URL("../fixtures/mix-1/", import.meta.url);
const old = LICENSES.gpl[0].subarray(0, 600);
const next = concat(old.subarray(300), new Uint8Array(200), bytes("fresh text, fresh text"), old.subarray(0, 400));
const patch = mix.encode(old, next, { effort: 1 });

/** The stored patches pin every step of the model: one that predicts anything else cannot decode them. */
const STORED_PAIRS = { gfdl: LICENSES.gfdl, x86: movedCode(400), arm64: movedCode(400, true) };

test.each(readdirSync(FIXTURES))("the version 1 patch %s applies", (name) => {
  const [before, after] = STORED_PAIRS[name.split("-")[0]];
  expect(same(mix.decode(before, readFileSync(new URL(name, FIXTURES))), after)).toBe(true);
});

test("on prose it is well under Brotli with a dictionary, which takes 1,044 bytes", () => {
  expect(mix.encode(...LICENSES.gfdl).length).toBeLessThan(0.85 * 1044);
});

test.each(["x86", "arm64"])("addresses that move together on %s cost under half of what bsdiff pays", (name) => {
  const pair = STORED_PAIRS[name];
  expect(mix.encode(...pair).length).toBeLessThan(percival.encode(...pair).length / 2);
});

test("an unchanged file is a header, noise is stored, and one edit in a large file is a few bytes", () => {
  const large = noise(300_000);
  const edited = concat(large.subarray(0, 200_000), bytes("!"), large.subarray(200_000));
  for (const [before, after, most] of [
    [large, large, 10],
    [EMPTY, EMPTY, 10],
    [old, EMPTY, 11],
    [EMPTY, noise(3000), 3011],
    [EMPTY, new Uint8Array(2 ** 20), 24],
    [large, edited, 24],
  ]) {
    const made = mix.encode(before, after, { effort: 1 });
    expect(made.length).toBeLessThanOrEqual(most);
    expect(same(mix.decode(before, made), after)).toBe(true);
  }
});

test("a patch is recognised, and tells its version and effort", () => {
  expect(recogniseFormat(patch)).toBe("mix");
  expect(summariseMixPatch(patch)).toEqual({
    version: 1,
    method: "coded at effort 1",
    header: 11,
    body: patch.length - 11,
  });
});

test.each([
  ["a wrong old file", () => mix.decode(next, patch), /another checksum: is it the right file/],
  ["a later version", () => mix.decode(old, patch.with(2, 0x21)), /version 2 is unknown/],
  ["a cut body", () => mix.decode(old, patch.subarray(0, -1)), /cut or damaged/],
  ["a byte after the body", () => mix.decode(old, concat(patch, Uint8Array.of(0))), /cut or damaged/],
  ["a wrong checksum", () => mix.decode(old, patch.with(5, patch[5] ^ 1)), /the wrong checksum/],
  ["too much output", () => mix.decode(old, patch, {}, { maxOutputBytes: next.length - 1 }), /pass the limit/],
])("%s is a PatchError that says so", (_, decode, message) => {
  expect(decode).toThrow(PatchError);
  expect(decode).toThrow(message);
});

test("a file past the limit is refused at once", () => {
  expect(() => mix.encode(EMPTY, new Uint8Array(mix.maxInputBytes + 1))).toThrow(LimitError);
});

test("a damaged patch is a PatchError, and never wrong bytes", () => {
  const random = new Random(3);
  for (let i = 0; i < RUNS; i++) {
    const at = random.below(patch.length);
    const damaged =
      i % 2 ? patch.with(at, patch[at] ^ (1 << random.below(8))) : concat(patch.subarray(0, at), random.bytes(20));
    let output: Uint8Array;
    try {
      output = mix.decode(old, damaged, {}, { maxOutputBytes: 2 ** 20 });
    } catch (error) {
      expect(error).toBeInstanceOf(PatchError);
      continue;
    }
    // Another effort can mean the same on so small a file.
    expect(same(output, next)).toBe(true);
  }
});
