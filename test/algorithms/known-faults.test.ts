/** Kinds of input that have broken other delta libraries. Those of VCDIFF's opcodes and of wharf are with their formats. */
import { expect, test } from "vitest";
import { writeCopyCommand } from "../../dist/algorithms/formats/rdiff.js";
import { Reader } from "../../dist/algorithms/formats/reader.js";
import { Writer } from "../../dist/algorithms/formats/writer.js";
import {
  BUILT_INS,
  dez,
  fossil,
  git,
  inspectPatch,
  PatchError,
  rsync,
  rsyncDelta,
  rsyncSignature,
  vcdiff,
} from "../../dist/algorithms/index.js";
import { bytes, concat, EMPTY, hex, latin1, noise, same } from "../data.js";

test("a VCDIFF copy from `here` is refused", () => {
  expect(() => vcdiff.decode(noise(16), hex("d6c3c40000 011000 07 0400000101 14 10"))).toThrow(/address 16/);
});

test("a VCDIFF window may share nothing with old", () => {
  const old = noise(64);
  const next = concat(old, noise(64, 2));
  expect(same(vcdiff.decode(old, vcdiff.encode(old, next, { window: 64 })), next)).toBe(true);
  expect(vcdiff.encode(EMPTY, bytes("foo\n"))).toEqual(hex("d6c3c40000 00 0a 04 00 04 01 00 666f6f0a 05"));
});

test("output may be far longer than old and the patch together", () => {
  const next = new Uint8Array(2 ** 20).fill(9);
  const patch = vcdiff.encode(EMPTY, next);
  expect(patch.length).toBeLessThan(24);
  expect(same(vcdiff.decode(EMPTY, patch), next)).toBe(true);
});

test("every prefix of a librsync delta is refused, and so is a signature cut inside a record", async () => {
  const old = bytes("abcdefghij");
  const patch = await rsync.encode(old, bytes("abcdXYefghij"), { blockSize: 4 });
  for (let end = 0; end < patch.length; end++)
    expect(() => rsync.decode(old, patch.subarray(0, end))).toThrow(PatchError);
  const signature = await rsyncSignature(old, { blockSize: 4 });
  for (let end = 0; end < signature.length; end++) {
    if (end < 12 || (end - 12) % 36 !== 0)
      await expect(rsyncDelta(signature.subarray(0, end), old)).rejects.toThrow(PatchError);
  }
});

test("a librsync copy of length 0 is refused", () => {
  expect(() => rsync.decode(bytes("a"), hex("72730236 45 00 00 00"))).toThrow(/length 0/);
});

test.each([
  [2 ** 8 - 1, "45 ff ff"],
  [2 ** 8, "4a 0100 0100"],
  [2 ** 16 - 1, "4a ffff ffff"],
  [2 ** 16, "4f 00010000 00010000"],
  [2 ** 32 - 1, "4f ffffffff ffffffff"],
  [2 ** 32, "54 0000000100000000 0000000100000000"],
])("librsync's fields hold %i", (value, expected) => {
  const out = new Writer(17);
  writeCopyCommand(out, value, value);
  expect(out.finish()).toEqual(hex(expected));
});

test("rsync with new shorter than a block, or equal to the short last block", async () => {
  expect(await rsync.encode(bytes("abcdef"), bytes("x"), { blockSize: 4 })).toEqual(hex("72730236 01 78 00"));
  expect(await rsync.encode(bytes("abcdef"), bytes("ef"), { blockSize: 4 })).toEqual(hex("72730236 45 04 02 00"));
});

test("git's copy size 0 is 65,536, and longer copies are split", () => {
  const old = noise(70000);
  expect(same(git.decode(old, hex("f0a204 808004 80")), old.subarray(0, 65536))).toBe(true);
  expect(git.encode(old, concat(old, bytes("x")))).toEqual(hex("f0a204 f1a204 | 80 | b4 01 70 11 | 01 78"));
  expect(git.encode(noise(20), EMPTY).length).toBe(4);
});

test("git's sizes do not wrap at 2^31", () => {
  expect(Reader.of("git", hex("80 80 80 80 08")).varintLE()).toBe(2 ** 31);
});

test.each(BUILT_INS.filter(({ baseline, unavailable }) => !baseline && !unavailable?.()))(
  "$name copes with files that are nearly all zero",
  async (algorithm) => {
    const old = new Uint8Array(327680);
    const next = old.slice();
    next[66250] = next[327676] = 1;
    expect(same(algorithm.decode(old, await algorithm.encode(old, next)), next)).toBe(true);
  },
);

test("Fossil's integers with bit 31 set, its closing insert, and a copy that ends inside a character", () => {
  expect(latin1(fossil.encode(EMPTY, hex("80")))).toBe("1\n1:\x80200000;");
  expect(fossil.decode(EMPTY, bytes("1\n1:\x80200000;"))).toEqual(hex("80"));
  const old = noise(64);
  for (let extra = 1; extra <= 16; extra++) {
    const patch = fossil.encode(old, concat(old, noise(extra, 5)));
    expect(inspectPatch(patch, "fossil")).toMatchObject({ copiedBytes: 64, literals: extra });
    expect(same(fossil.decode(old, patch).subarray(64), noise(extra, 5))).toBe(true);
  }
  const [before, after] = ["é", "è"].map((last) => Buffer.from(`abcdefghijklmnopqrstuvwxyz${last}`));
  expect(Buffer.from(fossil.decode(before, fossil.encode(before, after))).toString()).toBe(
    "abcdefghijklmnopqrstuvwxyzè",
  );
});

test("DEZ's layout, with a copy that overlaps its own output", () => {
  const patch = hex("44455a31 00 10 1c | 04 00 | 43 7778797a | 04 04 | 0c 18 | 63 7a");
  expect(latin1(dez.decode(bytes("abcdefghijklmnop"), patch))).toBe("abcdwxyzefghefghefghefghzzzz");
  expect(dez.encode(noise(64), noise(64)).subarray(7)).toEqual(hex("80 40 00"));
  expect(dez.encode(EMPTY, noise(33)).subarray(7, 9)).toEqual(hex("c0 20"));
});

test.each([
  ["vcdiff", hex("d6c3c40000 010400 171c000c0402 7778797a656667687a7a7a7a 14091c05 000c"), [14, 4, 2, 12, 0]],
  ["fossil", bytes("j\n2:A h@0,1MRNWt;"), [2, 4, 2, 2, 7]],
  ["rdiff", hex("72730236 450004 025859 450406 00"), [4, 6, 2, 2, 0]],
  ["dez", hex("44455a3100101c 0400 437778797a 0404 0c18 637a"), [7, 5, 3, 5, 0]],
  ["git", hex("f0a204 f1a204 80 b4017011 0178"), [6, 5, 1, 1, 0]],
])("the anatomy of a %s patch", (format, patch, expected) => {
  const { header, instructions, addresses, literals, checksum } = inspectPatch(patch, format);
  expect([header, instructions, addresses, literals, checksum]).toEqual(expected);
});
