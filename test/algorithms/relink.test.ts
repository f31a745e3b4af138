import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { xxhash32 as referenceXxhash32 } from "hash-wasm";
import { expect, test } from "vitest";
import { Bytes } from "../../dist/algorithms/bytes.js";
import { xxhash32 } from "../../dist/algorithms/hashes/xxhash32.js";
import { LimitError, PatchError, percival, recogniseFormat, relink } from "../../dist/algorithms/index.js";
import { candidateRegions } from "../../dist/algorithms/relink/encoder/choose-regions.js";
import { layoutFromHeaders } from "../../dist/algorithms/relink/encoder/executables.js";
import { guessLayout } from "../../dist/algorithms/relink/encoder/guess-layout.js";
import { summariseRelinkPatch } from "../../dist/algorithms/relink/header.js";
import { startKernel } from "../../dist/algorithms/relink/instance.js";
import { loadRegions } from "../../dist/algorithms/relink/regions.js";
import { Random } from "../../dist/statistics/random.js";
import { bytes, concat, EMPTY, noise, same } from "../data.js";
import { PROGRAMS, RELINK_PAIRS } from "../programs.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 3000) / 30;
const FIXTURES = new URL("../fixtures/relink-1/", import.meta.url);
const PAIRS = RELINK_PAIRS;
const NAMES = Object.keys(PROGRAMS);
const [old, next] = PAIRS.thumb;
const patch = relink.encode(old, next);

test("there is a stored patch for each kind of program", () => {
  expect(readdirSync(FIXTURES).sort()).toEqual(Object.keys(PAIRS).sort());
});

/** The stored patches pin every step of the model: one that predicts anything else cannot decode them. */
test.each(Object.keys(PAIRS))("the version 1 patch %s applies", (name) => {
  const [before, after] = PAIRS[name];
  expect(same(relink.decode(before, readFileSync(new URL(name, FIXTURES))), after)).toBe(true);
});

test.each(NAMES.filter((name) => name !== "data"))("moved code costs under half of what bsdiff pays: %s", (name) => {
  const [before, after] = PROGRAMS[name];
  const made = relink.encode(before, after);
  expect(made.length).toBeLessThan(percival.encode(before, after).length / 2);
  expect(same(relink.decode(before, made), after)).toBe(true);
});

test.each(NAMES.filter((name) => !name.includes(".")))("%s and its load address are found without headers", (name) => {
  const [before, after] = PROGRAMS[name];
  const kernel = startKernel(before, after.length);
  kernel.holdOld();
  kernel.bytesAt(kernel.newAt, after.length).set(after);
  const regions = candidateRegions(before, after);
  loadRegions(kernel, regions);
  const layout = guessLayout(kernel, new Bytes(before), new Bytes(after), regions);
  expect(layout).toMatchObject({ processor: name, base: 0x08004000 });
  expect(layout.banks).toContain(0x2000);
});

test.each(NAMES.filter((name) => name.includes(".")))("the headers of %s give its layout", (name) => {
  const [processor, format] = name.split(".");
  const [before, after] = PROGRAMS[name];
  expect(layoutFromHeaders(before, after)).toMatchObject({
    processor,
    base: format === "mach-o" ? 0 : 0x08004000,
    oldCode: [1024, before.length - 4800],
    newCode: [1024, after.length - 4800],
  });
});

test("damaged headers in the inputs still give a patch that applies", () => {
  const random = new Random(8);
  for (let i = 0; i < RUNS; i++) {
    const pair = PROGRAMS[NAMES.at(-1 - (i % 6))].map((file) => {
      const copy = file.slice();
      for (let n = 0; n < 12; n++) copy[8 + random.below(260)] = [0, 1, 0x7f, 0xff, random.below(256)][random.below(5)];
      return copy;
    });
    expect(same(relink.decode(pair[0], relink.encode(...pair)), pair[1])).toBe(true);
  }
});

test("an unchanged file is a header, noise is stored, and one edit in a large file is a few bytes", () => {
  const large = noise(300_000);
  const edited = concat(large.subarray(0, 200_000), bytes("!"), large.subarray(200_000));
  const periodic = Uint8Array.from({ length: 300_000 }, (_, i) => i % 7);
  for (const [before, after, most] of [
    [large, large, 10],
    [EMPTY, EMPTY, 10],
    [old, EMPTY, 12],
    [large, noise(30_000, 2), 30_012],
    [EMPTY, new Uint8Array(2 ** 20), 24],
    [periodic, periodic.with(150_000, 9), 30],
    [large, edited, 26],
  ]) {
    const made = relink.encode(before, after);
    expect(made.length).toBeLessThanOrEqual(most);
    expect(same(relink.decode(before, made), after)).toBe(true);
  }
});

test("noise beside other data costs hardly more than its length", () => {
  expect(relink.encode(...PAIRS.noise).length).toBeLessThan(3000 * 1.03);
});

test("a patch is recognised, and tells its version", () => {
  expect(recogniseFormat(patch)).toBe("relink");
  expect(summariseRelinkPatch(patch)).toEqual({ version: 1, method: "coded", header: 11, body: patch.length - 11 });
});

test.each([
  ["a wrong old file", () => relink.decode(next, patch), /another checksum: is it the right file/],
  ["a later version", () => relink.decode(old, patch.with(2, 0x21)), /version 2 is unknown/],
  ["a cut body", () => relink.decode(old, patch.subarray(0, -1)), /cut or damaged/],
  ["a byte after the body", () => relink.decode(old, concat(patch, Uint8Array.of(0))), /cut or damaged/],
  ["a wrong checksum", () => relink.decode(old, patch.with(5, patch[5] ^ 1)), /the wrong checksum/],
  ["too much output", () => relink.decode(old, patch, {}, { maxOutputBytes: next.length - 1 }), /pass the limit/],
])("%s is a PatchError that says so", (_, decode, message) => {
  expect(decode).toThrow(PatchError);
  expect(decode).toThrow(message);
});

test("a file past the limit is refused at once", () => {
  expect(() => relink.encode(EMPTY, new Uint8Array(relink.maxInputBytes + 1))).toThrow(LimitError);
});

test.each(Object.keys(PAIRS))("a damaged patch for %s is a PatchError, and never wrong bytes", (name) => {
  const [before, after] = PAIRS[name];
  const stored = readFileSync(new URL(name, FIXTURES));
  const random = new Random(3);
  for (let i = 0; i < RUNS; i++) {
    // The layout and the regions come first, and steer all that follows.
    const at = random.below(i % 4 < 2 ? 60 : stored.length);
    const damaged =
      i % 2 ? stored.with(at, stored[at] ^ (1 << random.below(8))) : concat(stored.subarray(0, at), random.bytes(400));
    let output: Uint8Array;
    try {
      output = relink.decode(before, damaged, {}, { maxOutputBytes: 2 ** 20 });
    } catch (error) {
      expect(error).toBeInstanceOf(PatchError);
      continue;
    }
    expect(same(output, after)).toBe(true);
  }
});

test("an output stays as it is while other patches are applied", () => {
  const large = noise(100_000);
  const edits = [1, 2, 3].map((n) => concat(large, noise(50, n)));
  const outputs = edits.map((edit) => relink.decode(large, relink.encode(large, edit)));
  expect(outputs.map((output, i) => same(output, edits[i]))).toEqual([true, true, true]);
});

test("the decoder bundles for a browser, and runs without Node's globals", () => {
  const entry = fileURLToPath(new URL("../../dist/algorithms/relink/decode.js", import.meta.url));
  const [{ text }] = buildSync({ entryPoints: [entry], bundle: true, globalName: "lib", write: false }).outputFiles;
  const context = { atob, old, patch: Uint8Array.from(patch) };
  expect(same(runInNewContext(`${text}; lib.decodeRelink(old, patch)`, context), next)).toBe(true);
});

test("XXH32 agrees with hash-wasm's", async () => {
  for (const length of [0, 1, 3, 4, 15, 16, 17, 35, 1000]) {
    const data = noise(length + 1).subarray(1);
    expect(xxhash32(data)).toBe(Number.parseInt(await referenceXxhash32(data), 16));
  }
});
