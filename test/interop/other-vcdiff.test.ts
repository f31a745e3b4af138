/** VCDIFF as HDiffPatch and xdelta3 3.2 write it. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { vcdiff } from "../../dist/algorithms/index.js";
import { bytes, concat, EMPTY, hex, LICENSES, latin1, same } from "../data.js";
import { need, sandbox, vectors } from "../sandbox.js";

test("hdiffz's patch with LZMA is applied", (context) => {
  const patch = readFileSync(join(vectors(context, "hdiffpatch"), "gfdl-lzma.vcdiff"));
  const [old, next] = LICENSES.gfdl;
  expect(same(vcdiff.decode(old, patch), next)).toBe(true);
});

/** For values under 2^14. */
const varint = (value) => Uint8Array.from(value < 128 ? [value] : [128 | (value >> 7), value & 127]);

/** A window that adds `length` bytes from a piece of an .xz stream. */
function adding(length, piece) {
  const data = concat(varint(length), piece);
  const add = concat(hex("01"), varint(length));
  const body = concat(varint(length), hex("01"), varint(data.length), varint(add.length), hex("00"), data, add);
  return concat(hex("00"), varint(body.length), body);
}

const TEXT = LICENSES.gpl[0].subarray(0, 3000);

/** One window for each block that xz makes. The stream's index is left out, as it is in real patches. */
function patchByXz(box, flags) {
  box.write("t.xz", box.exec("xz", ["-0", "-Cnone", ...flags], TEXT));
  const rows = box.exec("xz", ["--robot", "-lv", "t.xz"]).toString().split("\n");
  const blocks = rows.filter((row) => row.startsWith("block")).map((row) => row.split("\t").map(Number));
  const windows = blocks.map(([, , , , start, , packed, plain], i) =>
    adding(plain, box.read("t.xz").subarray(i === 0 ? 0 : start, start + packed)),
  );
  return concat(hex("d6c3c400 01 02"), ...windows);
}

test.for([
  ["one ended block", ["-T1"]],
  ["blocks with sizes in their headers", ["-T2", "--block-size=1001"]],
  ["CRC-32", ["-T1", "--block-size=1001", "-Ccrc32"]],
  ["CRC-64", ["-T1", "--block-size=1001", "-Ccrc64"]],
  ["a dictionary of 96 MiB", ["-T1", "--lzma2=dict=96MiB,mf=hc3"]],
])("LZMA with %s is read as xdelta3 reads it", ([, flags], context) => {
  need(context, "xz", "xdelta3");
  const box = sandbox();
  const patch = patchByXz(box, flags);
  expect(same(box.exec("xdelta3", ["-d", "-c"], patch), TEXT)).toBe(true);
  const copy = patch.slice();
  expect(same(vcdiff.decode(EMPTY, patch), TEXT)).toBe(true);
  expect(same(patch, copy)).toBe(true);
});

test.for(["-Csha256", "--x86 --lzma2=preset=0"])("LZMA with %s is left to xdelta3", (flags, context) => {
  need(context, "xz");
  expect(() => vcdiff.decode(EMPTY, patchByXz(sandbox(), flags.split(" ")))).toThrow("xdelta3 -d");
});

const withHeader = (text) =>
  concat(hex("d6c3c400 04"), varint(text.length), bytes(text), vcdiff.encode(EMPTY, bytes("new")).subarray(5));

test.each([
  ["new.gz/G9/old/", "new (gzip)"],
  ["new.xz/Y6", "new (xz)"],
  ["new.bz2#0f3a/B9/old.bz2#77c1/B9", "new (bzip2)"],
  ["new.gz/G/old.gz/G1", "new (gzip)"],
  ["new//old.gz/G9", "old (gzip)"],
])("the header %s means that xdelta3 unpacked %s", (header, what) => {
  expect(() => vcdiff.decode(gzipSync("old"), withHeader(header))).toThrow(`xdelta3 unpacked ${what} first`);
});

test.each(["new//old.gz/G9", "new#0f3a//old#77c1/", "build/9", "2024/12/31/1"])(
  "the header %s is no obstacle for a plain old file",
  (header) => expect(latin1(vcdiff.decode(bytes("old"), withHeader(header)))).toBe("new"),
);
