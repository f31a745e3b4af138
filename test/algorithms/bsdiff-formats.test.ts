import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { expect, test } from "vitest";
import { blockOf } from "../../dist/algorithms/formats/bsdiff/block.js";
import { bunzip2, bzip2 } from "../../dist/algorithms/formats/bsdiff/bzip2.js";
import * as codecs from "../../dist/algorithms/index.js";
import { bsdf2, bsdiff43, numbers } from "../bsdiff-patches.js";
import { bytes, concat, EMPTY, hex, LICENSES, latin1, noise, same } from "../data.js";

const { applyPatch, EditScript, findFormat, fossil, inspectPatch, recogniseFormat, writePatch } = codecs;
const OLD = bytes("0123456789abcdefGHIJKLMNOPQRSTUV");
const NEW = "GHIJKLMNOPQRSTUV++0123456789abcdef";
const TRIPLES = [0, 0, 16, 16, 2, -32, 16, 0, -16];
const BLOCKS = [numbers(...TRIPLES), new Uint8Array(32), bytes("++")];
const quickBrotli = (plain) =>
  brotliCompressSync(plain, { params: { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_LGWIN]: 16 } });
const PACKERS = [(plain) => plain, (plain) => bzip2(blockOf(plain)), quickBrotli];

const packed = (length, blocks, used = [0, 0, 0]) =>
  bsdf2(
    length,
    blocks.map((block, i) => PACKERS[used[i]](block)),
    used,
  );
const apply = (patch, maxOutputBytes = undefined) =>
  applyPatch(findFormat(recogniseFormat(patch)), OLD, patch, { maxOutputBytes });

function write(format, next, edits) {
  const script = new EditScript();
  for (const [method, ...args] of edits) script[method](...args);
  const patch = writePatch(findFormat(format), script, OLD, bytes(next));
  expect(latin1(apply(patch))).toBe(next);
  return Buffer.from(patch);
}

test("the patch has the bsdiff program's size, and an empty block is still a stream", () => {
  const edits = [
    ["copyDiff", 16, 16],
    ["insert", 2],
    ["copy", 0, 16],
    ["copyDiff", 0, 0],
  ];
  expect(write("bsdiff40", NEW, edits).length).toBe(163);
  const nothing = hex("425a6839 177245385090 00000000");
  expect(
    same(write("bsdiff40", "", []), concat(bytes("BSDIFF40"), numbers(14, 14, 0), nothing, nothing, nothing)),
  ).toBe(true);
});

test.each([
  ["a copy from 0", "0124", [["copyDiff", 0, 4]], [4, 0, 0]],
  [
    "literals first",
    "xy01",
    [
      ["insert", 2],
      ["copy", 0, 2],
    ],
    [0, 2, 0, 2, 0, 0],
  ],
  ["a copy from elsewhere", "45", [["copy", 4, 2]], [0, 0, 4, 2, 0, 0]],
  [
    "an empty copy from 0",
    "x",
    [
      ["copyDiff", 0, 0],
      ["insert", 1],
    ],
    [0, 1, 0],
  ],
  [
    "seeks",
    "01x",
    [
      ["copy", 0, 2],
      ["copyDiff", 9, 0],
      ["insert", 1],
      ["copyDiff", 3, 0],
    ],
    [2, 0, 7, 0, 1, -6],
  ],
])("the triples for %s", (_, next, edits, triples) => {
  const patch = write("bsdf2", next, edits);
  expect([...brotliDecompressSync(patch.subarray(32, 32 + patch.readUInt32LE(8)))]).toEqual([...numbers(...triples)]);
});

test("every layout and codec is read, with its streams, and a second patch is refused", () => {
  const body = concat(
    numbers(0, 0, 16, 16, 2, -32),
    new Uint8Array(16),
    bytes("++"),
    numbers(16, 0, -16),
    new Uint8Array(16),
  );
  const mixes = [
    [0, 1, 2],
    [1, 2, 0],
    [2, 0, 1],
  ].map((used) => [packed(34, BLOCKS, used), 32, [72, 32, 2]]);
  for (const [patch, header, plain] of [...mixes, [bsdiff43(34, bzip2(blockOf(body))), 24, [106]]]) {
    expect(latin1(apply(patch))).toBe(NEW);
    const anatomy = inspectPatch(patch, recogniseFormat(patch));
    expect(anatomy).toMatchObject({ header, instructions: 0, literals: patch.length - header, copies: 2, inserts: 1 });
    expect(anatomy.streams.map(({ plainBytes }) => plainBytes)).toEqual(plain);
    expect(anatomy.streams.reduce((sum, { packedBytes }) => sum + packedBytes, header)).toBe(patch.length);
    expect(() => apply(concat(patch, patch))).toThrow(/second patch|other data|too long/);
  }
});

test("differences wrap, and what lies outside old is zero", () => {
  const diff = noise(60);
  const patch = packed(60, [numbers(0, 0, -9, 50, 0, 2 ** 40, 5, 0, -(2 ** 41), 5, 0, 0), diff, EMPTY]);
  expect(apply(patch)).toEqual(diff.map((byte, i) => byte + (OLD[i - 9] ?? 0)));
});

test.each([
  [/negative/, packed(1, [numbers(-1, 2, 0), EMPTY, bytes("ab")])],
  [/declared length of 1/, packed(1, [numbers(0, 2, 0), EMPTY, bytes("ab")])],
  [/give 0 bytes, but 1 are declared/, packed(1, [numbers(0, 0, 1), EMPTY, EMPTY])],
  [/diff block has 1 bytes, but the triples use 2/, packed(2, [numbers(2, 0, 0), bytes("a"), EMPTY])],
  [/impossibly far/, packed(1, [numbers(0, 0, 2 ** 52, 0, 1, 2 ** 52), EMPTY, bytes("a")])],
  [/codec 3/, bsdf2(0, [EMPTY, EMPTY, EMPTY], [0, 3, 0])],
])("a bad patch is refused with %s", (message, patch) => expect(() => apply(patch)).toThrow(message));

test("a bomb is not unpacked to its end", () => {
  // 64 MiB of zeros. Its end is cut off, so a reader that got that far would report damage instead.
  const inBzip2 = hex(`
    425a68393141592653590e09e2df015f8e4000c0000008200030804d4642a025a90a8097314159265359bc04b5
    c300a275c000c0000008200020a40836328a884d2a2a2138bb9229c2848500bb83e8`).subarray(0, -1);
  const inBrotli = quickBrotli(new Uint8Array(2 ** 26)).subarray(0, -1);
  expect(latin1(apply(bsdf2(34, BLOCKS.with(1, inBzip2), [0, 1, 0])))).toBe(NEW);
  expect(() => apply(bsdf2(34, BLOCKS.with(1, inBrotli), [0, 2, 0]))).toThrow(/diff block.*far longer/);
});

test.each([0, 1, 2])("endless empty triples in codec %i are refused", (codec) => {
  const zeros = PACKERS[codec](new Uint8Array(2 ** 18));
  const patch = (length) => bsdf2(length, [zeros, EMPTY, EMPTY], [codec, 0, 0]);
  expect(() => apply(patch(34))).toThrow("more triples than 34 bytes");
  expect(() => inspectPatch(patch(34), "bsdf2")).toThrow("more triples than 34 bytes");
  expect(() => apply(patch(2 ** 17), 2 ** 17)).toThrow(/control.*--max-output/);
  if (codec < 2) expect(() => apply(bsdiff43(34, zeros))).toThrow("more triples than 34 bytes");
});

test("bzip2 data that is longer than was likely comes out whole", () => {
  const plain = new Uint8Array(400_000).fill(1);
  expect(same(bunzip2(bzip2(blockOf(plain)), plain.length, 10), plain)).toBe(true);
  expect(bunzip2(bzip2(blockOf(plain)), plain.length - 1, 10).length).toBe(plain.length - 1);
});

test("the streams of git-binary and wharf are what they write uncompressed, and a folder's add up", async () => {
  const [old, next] = LICENSES.gfdl;
  const binary = fossil.encode(old, next, { format: "git-binary" });
  const {
    literals,
    streams: [delta],
  } = inspectPatch(binary, "git-binary");
  expect(delta).toMatchObject({ name: "delta", plainBytes: fossil.encode(old, next, { format: "git" }).length });
  expect(literals).toBe(5 * Math.ceil(delta.packedBytes / 4) + 2 * Math.ceil(delta.packedBytes / 52) + 1);
  expect(() => inspectPatch(binary, "git-binary", undefined, { maxOutputBytes: 99 })).toThrow(/--max-output/);

  const [plain, brotli] = ["none", "brotli"].map((compression) => codecs.wharf.encode(old, next, { compression }));
  expect(inspectPatch(plain, "wharf").streams).toBeUndefined();
  // The magic and the header message take 7 bytes, and naming Brotli takes 4 more.
  expect(inspectPatch(brotli, "wharf").streams).toEqual([
    { name: "body", plainBytes: plain.length - 7, packedBytes: brotli.length - 11 },
  ]);

  const tree = (data) => ({ files: ["a", "b"].map((path) => ({ path, mode: 0o644, data })), dirs: [], symlinks: [] });
  const folder = await codecs.treeCodec(fossil).encode(tree(old), tree(next), { format: "git-binary" });
  expect(inspectPatch(folder, "git-binary").streams).toEqual([
    { name: "delta", plainBytes: 2 * delta.plainBytes, packedBytes: 2 * delta.packedBytes },
  ]);
});

test("bzip2 gives the same bytes in borrowed memory, whatever that holds and however small it is", () => {
  const plain = blockOf(noise(50_000).map((byte) => byte & 7));
  for (const initial of [1, 256]) {
    const spare = new WebAssembly.Memory({ initial });
    for (const dirt of [0xff, 0x5a]) {
      new Uint8Array(spare.buffer).fill(dirt);
      expect(same(bzip2(plain, spare), bzip2(plain))).toBe(true);
    }
  }
});
