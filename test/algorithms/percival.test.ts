import { describe, expect, test } from "vitest";
import { compose } from "../../dist/algorithms/compose.js";
import { COPY, COPY_DIFF, EditScript, INSERT } from "../../dist/algorithms/edit-script.js";
import { findFormat } from "../../dist/algorithms/formats/index.js";
import { lower } from "../../dist/algorithms/formats/lower.js";
import { lowerDiffs } from "../../dist/algorithms/formats/lower-diffs.js";
import { percivalMatcher } from "../../dist/algorithms/matchers/percival/index.js";
import { Scan } from "../../dist/algorithms/matchers/percival/scan.js";
import { suffixArray } from "../../dist/algorithms/matchers/percival/suffix-array.js";
import { adaptMatcher } from "../../dist/harness/runtimes/javascript/matcher-module.js";
import { bytes, concat, FORMAT_NAMES, LICENSES, noise, same, samplePairs } from "../data.js";
import { need, sandbox } from "../sandbox.js";

const edits = ({ kinds, froms, lengths, count }) =>
  Array.from({ length: count }, (_, i) =>
    kinds[i] === INSERT ? [INSERT, lengths[i]] : [kinds[i], froms[i], lengths[i]],
  );

function dented(data, ...positions) {
  const copy = data.slice();
  for (const at of positions) copy[at] ^= 0x55;
  return copy;
}

test("the suffix array is that of a naive sort", () => {
  let [shorter, fibonacci] = ["b", "a"];
  while (fibonacci.length < 900) [shorter, fibonacci] = [fibonacci, fibonacci + shorter];
  const texts = [
    bytes(fibonacci),
    bytes("ab".repeat(200)),
    // A valley at every other byte leaves the array no gap for the next level's buckets.
    concat(noise(3000), noise(100)).map((byte, i) => (i % 2 ? byte & 0x7f : byte | 0x80)),
    ...[0, 1, 0x83].flatMap((mask) => [0, 1, 2, 3, 9, 64, 65, 700].map((n) => noise(n, n).map((byte) => byte & mask))),
  ];
  for (const text of texts) {
    const sorted = [...Array(text.length + 1).keys()].sort((a, b) =>
      Buffer.compare(text.subarray(a), text.subarray(b)),
    );
    expect([...suffixArray(text)]).toEqual(sorted);
  }
});

test("percival writes bsdiff's triples, and each applies the other's patches", (context) => {
  need(context, "bsdiff", "bspatch", "bzip2");
  const percival = compose(percivalMatcher);
  const box = sandbox();
  const triples = (patch) => box.exec("bzip2", ["-dc"], patch.subarray(32, 32 + Buffer.from(patch).readUInt32LE(8)));
  // bsdiff refuses empty files.
  const seeded = samplePairs(12).filter((pair) => pair.every(({ length }) => length > 0));
  for (const [old, next] of [...Object.values(LICENSES), ...seeded]) {
    const ours = percival.encode(old, next);
    for (const [name, data] of Object.entries({ old, next, ours })) box.write(name, data);
    box.exec("bsdiff", ["old", "next", "theirs"]);
    box.exec("bspatch", ["old", "out", "ours"]);
    expect(triples(ours).toString("hex")).toBe(triples(box.read("theirs")).toString("hex"));
    expect(same(box.read("out"), next)).toBe(true);
    expect(same(percival.decode(old, box.read("theirs")), next)).toBe(true);
  }
});

describe("where bsdiff is quadratic, the work is bounded and the edits stay few", () => {
  const zeros = new Uint8Array(327_680);
  const periodic = bytes("abcdefg".repeat(50_000));
  const half = noise(200_000);
  test.for([
    ["zeros", zeros, dented(zeros, 66_250, 327_676)],
    ["a short period", periodic, dented(periodic, 50_000, 150_000)],
    ["nearly equal regions", concat(half, dented(half, 10, 190_000)), concat(half, half)],
  ])("%s", ([, old, next]) => {
    const scan = new Scan(old, next);
    const script = scan.run();
    expect(scan.hurried).toBe(true);
    expect(scan.lookup.compared).toBeLessThan(4e8);
    expect(script.covered).toBe(next.length);
    expect(script.count).toBeLessThan(10);
    expect(script.literalBytes()).toBeLessThan(10);
  });
});

describe("a copy with differences", () => {
  const old = noise(300);
  const next = dented(old.subarray(100, 200), 40, 43, 50);
  const script = new EditScript();
  script.copyDiff(7, 0);
  script.copyDiff(100, 100);
  script.copyDiff(9, 0);

  test("becomes the exact copies that pay in the format", () => {
    const lowered = (format) => edits(lowerDiffs(script, findFormat(format).costs, old, next));
    const [first, last] = [
      [COPY, 100, 40],
      [COPY, 151, 49],
    ];
    expect(lowered("vcdiff")).toEqual([first, [INSERT, 4], [COPY, 144, 6], [INSERT, 1], last]);
    expect(lowered("fossil")).toEqual([first, [INSERT, 11], last]);
  });

  test("is kept, even if empty, where a format's limits split the script", () => {
    expect(edits(lower(script, { copyNew: false, run: false, diff: true, maxCopy: 60 }))).toEqual([
      [COPY_DIFF, 7, 0],
      [COPY_DIFF, 100, 60],
      [COPY_DIFF, 160, 40],
      [COPY_DIFF, 9, 0],
    ]);
  });

  const mine = (found) => compose(adaptMatcher({ name: "mine", params: {}, match: () => found }));

  test.for(FORMAT_NAMES)("from a user's matcher round-trips in %s", async (format) => {
    const twice = concat(next, next);
    const algorithm = mine([
      { at: 2, from: 102, length: 98, exact: false },
      { at: 100, from: 0, length: 100, source: "new" },
    ]);
    const patch = await algorithm.encode(old, twice, { format });
    expect(same(await algorithm.decode(old, patch, { format }), twice)).toBe(true);
  });

  test("from a user's matcher must lie in old", () => {
    expect(() => mine([{ at: 0, from: 250, length: 51, exact: false }]).encode(old, next)).toThrow(/outside the files/);
    expect(() => mine([{ at: 9, from: 0, length: 5, exact: false, source: "new" }]).encode(old, next)).toThrow(
      /must be old/,
    );
    expect(() => mine(script).encode(old.subarray(0, 199), next)).toThrow(/copyDiff\(100, 100\) is outside old/);
  });
});
