/** bsdiff patches that the bsdiff program would not write, but that other programs do. */
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { blockOf } from "../../dist/algorithms/formats/bsdiff/block.js";
import { bzip2 } from "../../dist/algorithms/formats/bsdiff/bzip2.js";
import { applyPatch, findFormat, inspectPatch, recogniseFormat } from "../../dist/algorithms/index.js";
import { bsdf2, bsdiff40, bsdiff43, numbers } from "../bsdiff-patches.js";
import { bytes, concat, EMPTY, latin1, noise } from "../data.js";
import { need, sandbox } from "../sandbox.js";

const OLD = bytes("0123456789");
const bz = (...parts) => bzip2(blockOf(concat(...parts)));
const zeros = (length) => new Uint8Array(length);
const apply = (patch, maxOutputBytes = undefined) =>
  latin1(applyPatch(findFormat(recogniseFormat(patch)), OLD, patch, { maxOutputBytes }));
const [CONTROL, DIFF, EXTRA] = [numbers(4, 2, 0), zeros(4), bytes("ab")];

const PATCHES = [
  ["unused diff bytes", "0123ab", [bz(CONTROL), bz(DIFF, noise(9)), bz(EXTRA)]],
  ["unused extra bytes", "0123ab", [bz(CONTROL), bz(DIFF), bz(EXTRA, zeros(300_000))]],
  ["unused triples", "0123ab", [bz(CONTROL, zeros(100_001)), bz(DIFF), bz(EXTRA)]],
  ["bytes after each stream", "0123ab", [CONTROL, DIFF, EXTRA].map((block) => concat(bz(block), noise(5)))],
  ["an extra block of 0 bytes", "0123", [bz(numbers(4, 0, 0)), bz(DIFF), EMPTY]],
  ["an unused extra block that is no stream", "0123", [bz(numbers(4, 0, 0)), bz(DIFF), zeros(3)]],
  ["a diff block of 0 bytes", "ab", [bz(numbers(0, 2, 0)), EMPTY, bz(EXTRA)]],
  ["no blocks", "", [EMPTY, EMPTY, EMPTY]],
];

test.each(PATCHES)("a patch with %s is applied", (_, next, blocks) => {
  for (const patch of [bsdiff40(next.length, blocks), bsdf2(next.length, blocks, [1, 1, 1])]) {
    expect(apply(patch, next.length)).toBe(next);
    const { header, literals } = inspectPatch(patch, recogniseFormat(patch));
    expect(header + literals).toBe(patch.length);
  }
});

test("bspatch gives the same", (context) => {
  need(context, "bspatch");
  const box = sandbox({ old: OLD });
  // Debian's bspatch cannot write an empty file.
  for (const [, next, blocks] of PATCHES.filter(([, next]) => next)) {
    box.exec("bspatch", ["old", "out", box.write("patch", bsdiff40(next.length, blocks))]);
    expect(box.text("out")).toBe(next);
  }
});

test("a block that is needed must be there, and must pass its checksum", () => {
  expect(() => apply(bsdiff40(6, [bz(CONTROL), bz(DIFF), EMPTY]))).toThrow(/extra block.*ends too soon/);
  const damaged = bz(EXTRA, zeros(300_000));
  damaged[10] ^= 1;
  expect(() => apply(bsdiff40(6, [bz(CONTROL), bz(DIFF), damaged]))).toThrow(/extra block.*corrupt/);
});

test("a second patch does not pass for an unused block", () => {
  const patch = bsdiff40(4, [bz(numbers(4, 0, 0)), bz(DIFF), EMPTY]);
  expect(() => apply(concat(patch, patch))).toThrow("a second patch");
});

test("BSDIFF43's body may be plain, but no other compressor's", () => {
  const body = concat(CONTROL, DIFF, EXTRA);
  const patch = bsdiff43(6, body);
  for (const each of [patch, concat(patch, zeros(7)), bsdiff43(6, bz(body, zeros(100_000)))])
    expect(apply(each)).toBe("0123ab");
  expect(apply(bsdiff43(0, EMPTY))).toBe("");
  expect(() => apply(patch.subarray(0, -1))).toThrow("ends too soon");
  expect(() => apply(concat(patch, patch))).toThrow("a second patch");
  expect(() => apply(bsdiff43(6, gzipSync(body).fill(1, 4, 5)))).toThrow("packed with gzip");
});

test("a plain body may start like a compressed one, and may hold a patch", () => {
  const gzipMagic = 0x8b1f;
  expect(apply(bsdiff43(gzipMagic, concat(numbers(gzipMagic, 0, 0), zeros(gzipMagic)))).length).toBe(gzipMagic);
  expect(apply(bsdiff43(8, concat(numbers(0, 8, 0), bytes("BSDIFF40"))))).toBe("BSDIFF40");
});
