import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bundledManifest } from "../../dist/corpus/bundled.js";
import { findCorpus } from "../../dist/harness/plan/corpora.js";
import { choosePairs } from "../../dist/harness/plan/pairs.js";

const pairsOf = (name) => JSON.parse(readFileSync(bundledManifest(name), "utf8")).pairs;
const sidesOf = (pairs) => pairs.flatMap((pair) => [pair.old, pair.new]);
const groupsIn = (pairs) => new Set(pairs.map(({ group }) => group)).size;

test.each(["wide", "native", "large"])("%s is a valid manifest of pinned, credited pairs that differ", (name) => {
  const pairs = pairsOf(name);
  expect(choosePairs(findCorpus(name, ".", "consecutive", () => {}))).toHaveLength(pairs.length);
  const text = expect.stringMatching(/\w/);
  const pinned = { sha256: expect.stringMatching(/^[0-9a-f]{64}$/), bytes: expect.any(Number) };
  for (const pair of pairs) {
    expect(pair).toMatchObject({ group: text, origin: text, licence: text, old: pinned, new: pinned });
    expect(pair.old.sha256).not.toBe(pair.new.sha256);
  }
});

test("wide has enough pairs, groups, kinds and sizes of update, and no package of standard", () => {
  const pairs = pairsOf("wide");
  expect(pairs.length).toBeGreaterThanOrEqual(100);
  expect(groupsIn(pairs)).toBeGreaterThanOrEqual(30);
  expect(sidesOf(pairs).reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(300e6);
  for (const kind of ["text", "source", "minified", "data", "wasm", "x86-64", "arm64", "archive"])
    expect(groupsIn(pairs.filter((pair) => pair.kind === kind)), kind).toBeGreaterThanOrEqual(4);
  for (const step of ["patch", "minor", "major"])
    expect(pairs.filter(({ name }) => name.endsWith(step)).length, step).toBeGreaterThanOrEqual(20);
  const tunedOn = sidesOf(pairsOf("standard")).flatMap(({ npm }) => npm?.replace("@", "").split("/")[0] ?? []);
  expect(pairs.filter(({ name }) => tunedOn.some((family) => name.includes(family)))).toEqual([]);
});

test("native has enough small pairs of each kind and processor, and no product of wide or standard", () => {
  const pairs = pairsOf("native");
  expect(pairs.length).toBeGreaterThanOrEqual(40);
  expect(groupsIn(pairs)).toBeGreaterThanOrEqual(12);
  expect(sidesOf(pairs).reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(200e6);
  expect(sidesOf(pairs).filter(({ bytes }) => bytes > 4e6)).toEqual([]);
  const ofKind = (kind) => pairs.filter((pair) => pair.kind === kind);
  for (const kind of ["windows", "macos", "firmware"]) {
    expect(ofKind(kind).length, kind).toBeGreaterThan(pairs.length / 4);
    expect(groupsIn(ofKind(kind)), kind).toBeGreaterThan(1);
  }
  for (const kind of ["windows", "macos"])
    for (const processor of ["x64", "arm64"])
      expect(ofKind(kind).filter(({ name }) => name.includes(processor)).length).toBeGreaterThanOrEqual(4);
  const familiesOf = (each) => sidesOf(each).flatMap(({ npm }) => npm?.split("/")[0] ?? []);
  const others = familiesOf([...pairsOf("wide"), ...pairsOf("standard")]);
  expect(familiesOf(pairs).filter((family) => others.includes(family))).toEqual([]);
});

test("large has a few pairs of 50 to 150 MB", () => {
  const pairs = pairsOf("large");
  expect(pairs.length).toBeGreaterThanOrEqual(3);
  expect(sidesOf(pairs).filter(({ bytes }) => bytes < 50e6 || bytes > 150e6)).toEqual([]);
});
