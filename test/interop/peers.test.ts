/** Outside programs get their best shot, and no contender loses a folder to how it is packed. */
import { afterEach, expect, test, vi } from "vitest";
import { brotli, inspectPatch, treeCodec, vcdiff } from "../../dist/algorithms/index.js";
import { run } from "../../dist/harness/index.js";
import { TOOLS } from "../../dist/harness/runtimes/command/tools.js";
import { concat, EMPTY, LICENSES, moduleSource, noise } from "../data.js";
import { need, sandbox } from "../sandbox.js";

afterEach(() => vi.unstubAllEnvs());

const commandOf = (name, params, sizes) => TOOLS[name](params, sizes).encode[0].args;
const sizesOn = async (box, algorithms) =>
  (await run({ files: [box.path("old"), box.path("new")], sizesOnly: true, algorithms })).cells;

test.each([1, 3, 18, 19, 22])("zstd has one thread at level %i, and its manual's search from 19", (level) => {
  const args = commandOf("zstd", { level }, { old: 9e6, new: 9e6 });
  expect(args).toContain("--single-thread");
  expect(args.includes("--zstd=targetLength=4096,chainLog=26")).toBe(level >= 19);
});

test.each([
  [0, 524288],
  [18_092, 524288],
  [1e6, 8e6],
  [2e7, 2 ** 26],
  [8e7, 16e7],
  [2e9, 2 ** 31 - 1],
])("xdelta3's source window for %i bytes of old is %i", (old, window) => {
  const args = commandOf("xdelta3", {}, { old, new: 1 });
  expect(args[args.indexOf("-B") + 1]).toBe(String(window));
});

test("a program's own variables do not reach it, whether it is ours or declared", async (context) => {
  need(context, "xdelta3");
  vi.stubEnv("XDELTA", "-N");
  const line = (text) => text.split(" ");
  const declared = {
    name: "declared",
    encode: line("xdelta3 -e -B 524288 -S none -A= -n -s {old} {new} {patch}"),
    decode: line("xdelta3 -d -s {old} {patch} {out}"),
  };
  const config = sandbox().write("c.json", { commands: [declared], algorithms: ["xdelta3", "declared"] });
  const { cells } = await run({ pairs: ["gpl"], sizesOnly: true, config });
  for (const { patchBytes } of cells) expect(patchBytes / 13032).toBeCloseTo(1, 2);
});

test("zstd takes an empty file on either side", async (context) => {
  need(context, "zstd");
  const { cells } = await run({
    corpus: sandbox({ 1: "text", 2: "", 3: "", 4: "text" }).dir,
    sizesOnly: true,
    algorithms: ["zstd"],
  });
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "ok"]);
});

test("empty, emptied, filled and added files cost no contender the folder", async (context) => {
  need(context, "zstd", "bsdiff");
  const box = sandbox({
    ...{ "old/empty": "", "old/emptied": "text", "old/filled": "" },
    ...{ "new/empty": "", "new/emptied": "", "new/filled": concat(new Uint8Array(99), noise(9)), "new/added": "text" },
    "m.mjs": moduleSource({ encode: 'if (!next.length) throw new Error("empty"); return next;' }),
  });
  const cells = await sizesOn(box, ["zstd", "bsdiff", "vcdiff", box.path("m.mjs")]);
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok"]);
  expect(cells[2].anatomy.header).toBeGreaterThan(0);
});

const treeOf = (...contents) => ({
  files: contents.map((data, i) => ({ path: `${i}`, mode: 0o644, data })),
  dirs: [],
  symlinks: [],
});

test("an empty file's missing patch is accounted for", async () => {
  const patch = await treeCodec(vcdiff).encode(treeOf(), treeOf(EMPTY, noise(50)), {});
  const { header, instructions, addresses, literals, checksum } = inspectPatch(patch, "vcdiff");
  expect(header + instructions + addresses + literals + checksum).toBe(patch.length);
});

test("a baseline compresses a folder as one", async () => {
  const [text] = LICENSES.gpl;
  const box = sandbox({ "old/a": "", "new/a": text, "new/b": text, "new/c/d": text });
  const [cell] = await sizesOn(box, ["brotli:level=5"]);
  // File by file, it would be three times as large.
  expect(cell.patchBytes).toBeLessThan(1.2 * brotli.encode(EMPTY, text, { level: 5 }).length);
});

test("a folder compressed as one keeps to the output limit, and one compressed file by file still opens", async () => {
  const tree = treeOf(new Uint8Array(5000), noise(10));
  const codec = treeCodec(brotli);
  const patch = await codec.encode(treeOf(), tree, {});
  await expect(codec.decode(treeOf(), patch, {}, { maxOutputBytes: 5009 })).rejects.toThrow(/limit/);
  const fileByFile = await treeCodec({ ...brotli, baseline: false }).encode(treeOf(), tree, {});
  for (const each of [patch, fileByFile]) expect(await codec.decode(treeOf(), each, {})).toEqual(tree);
});
