import { expect, test } from "vitest";
import { inspectPatch, PatchError, treeCodec, vcdiff, wharf } from "../../dist/algorithms/index.js";
import { digestExactly } from "../../dist/corpus/input.js";
import { bytes, concat, EMPTY, hex, noise } from "../data.js";

const BLOCK = 65536;
const tree = (files, rest = {}) => ({
  files: Object.entries(files).map(([path, data]) => ({ path, mode: 0o644, data })),
  dirs: [],
  symlinks: [],
  ...rest,
});

function operations(old, next, params = {}) {
  const patch = wharf.trees.encode(old, next, params);
  expect(digestExactly(wharf.trees.decode(old, patch))).toEqual(digestExactly(next));
  const list = [];
  inspectPatch(patch, "wharf", ({ path, kind, length, fromPath }) =>
    list.push(`${path} ${kind} ${length}${fromPath ? ` ${fromPath}` : ""}`),
  );
  return list;
}

test("the framing of a patch and of a signature", () => {
  expect(new Uint8Array(wharf.trees.encode(tree({ a: bytes("abc") }), tree({ a: bytes("hi") })))).toEqual(
    hex(
      "005fef0f 020a00 | 0d0a080a016110a4031803800103 | 0d0a080a016110a4031802800102 | 00 | 0608012a026869 | 03088110",
    ),
  );
  const signature = Buffer.from(wharf.trees.signature(tree({ a: bytes("abc"), b: EMPTY }))).toString("hex");
  expect(signature).toMatch(
    /^015fef0f020a00.*1708a682a8121210900150983cd24fb0d6963f7d28e17f72121210d41d8cd98f00b204e9800998ecf8427e$/,
  );
  expect(new Uint8Array(wharf.encode(EMPTY, EMPTY, { compression: "brotli" }).subarray(4, 11))).toEqual(
    hex("060a0408011001"),
  );
});

test("renaming a 1 MiB file costs under 1 KiB, even if only its case changes", () => {
  const [old, next] = [tree({ A: noise(2 ** 20) }), tree({ a: noise(2 ** 20) })];
  expect(operations(old, next)).toEqual(["a copy 1048576 A"]);
  expect(wharf.trees.encode(old, next).length).toBeLessThan(1024);
});

test("of two identical files, each is copied from its own path", () => {
  const twins = tree({ a: noise(2 * BLOCK), b: noise(2 * BLOCK) });
  expect(operations(twins, twins)).toEqual(["a copy 131072", "b copy 131072"]);
});

test("a file of exactly one block, then an empty file, then one byte", () => {
  const files = tree({ a: noise(BLOCK), b: EMPTY, c: bytes("x") });
  expect(operations(files, files, { compression: "brotli" })).toEqual(["a copy 65536", "b insert 0", "c copy 1"]);
});

test("after a shift, the short last block joins the range", () => {
  const data = noise(2 * BLOCK + 100);
  expect(operations(tree({ a: data }), tree({ a: concat(bytes("new"), data) }))).toEqual([
    "a insert 3",
    "a copy 131172",
  ]);
});

test("DATA is cut at 4 MiB", () => {
  expect(operations(tree({}), tree({ a: noise(2 ** 22 + 5) }))).toEqual(["a insert 4194304", "a insert 5"]);
});

test("a missing or resized old file is named", () => {
  const patch = wharf.trees.encode(tree({ a: noise(9) }), tree({ a: noise(9) }));
  expect(() => wharf.trees.decode(tree({ b: noise(9) }), patch)).toThrow(/"a", which is missing/);
  expect(() => wharf.trees.decode(tree({ a: noise(8) }), patch)).toThrow(/which has 8/);
});

test.each([
  tree({ "../x": EMPTY }),
  tree({ "/x": EMPTY }),
  tree({ "a/../../x": EMPTY }),
  tree({ "link/x": EMPTY }, { symlinks: [{ path: "link", target: ".." }] }),
  tree({ link: EMPTY }, { symlinks: [{ path: "link", target: "../x" }] }),
  tree({}, { dirs: [{ path: "link/x", mode: 0o755 }], symlinks: [{ path: "link", target: ".." }] }),
])("a path that leaves the output is refused, case %#", async (hostile) => {
  for (const codec of [wharf.trees, treeCodec(vcdiff)]) {
    const patch = await codec.encode(tree({}), hostile, {});
    await expect(async () => codec.decode(tree({}), patch, {})).rejects.toThrow(PatchError);
  }
});
