/** With --unpack, --as-tar and --compressor, encode and decode make and apply the bytes that run measured. */
import { chmodSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { create, Header } from "tar";
import { beforeAll, expect, test } from "vitest";
import { asMeasured, digestExactly, readContents } from "../../dist/corpus/input.js";
import { decodeFile, encodeFile, run } from "../../dist/harness/index.js";
import { findProgram } from "../../dist/harness/platform/programs.js";
import { sentBytes } from "../../dist/record/sent.js";
import { SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

const TEXT = "a line that repeats\n".repeat(300);
const LONG = `${"é".repeat(70)}/${"n".repeat(120)}`;
const box = sandbox({
  ...SMALL,
  text: TEXT,
  "text.br": brotliCompressSync(TEXT),
  "old.gz": gzipSync(SMALL.old),
  "new.gz": gzipSync(SMALL.new),
  "app-1/main": SMALL.old,
  "app-1/notes": "one",
  "app-2/main": SMALL.new,
  "app-2/notes": TEXT,
  [`app-2/${LONG}`]: "",
  "only/bin/main": SMALL.old,
  "more/bin/main": SMALL.new,
  "more/notes": TEXT,
  "whole.mjs": "export default { name: 'whole', encode: (old, next) => next, decode: (old, patch) => patch };",
});
const digest = (name) => digestExactly(asMeasured(readContents(box.path(name)))).sha256;
let files = 0;
const fresh = () => `file-${files++}`;

beforeAll(() => {
  chmodSync(box.path("app-2/main"), 0o755);
  mkdirSync(box.path("app-2/empty"));
  symlinkSync("main", box.path("app-2/link"));
  const pack = (file, cwd, ...names) => create({ file: box.path(file), cwd, gzip: true, sync: true }, names);
  pack("1.tgz", box.dir, "app-1");
  pack("2.tgz", box.dir, "app-2");
  pack("only.tgz", box.path("only"), "bin");
  pack("more.tgz", box.path("more"), "bin", "notes");
});

async function encode(old, next, options) {
  const patch = fresh();
  await encodeFile(box.path(old), box.path(next), box.path(patch), options);
  return patch;
}

async function decode(old, patch, options) {
  const out = fresh();
  await decodeFile(box.path(old), box.path(patch), box.path(out), options).catch((error) => {
    expect(existsSync(box.path(out))).toBe(false);
    throw error;
  });
  return out;
}

test.each([
  ["1.tgz", "2.tgz", "app-2", { unpack: true, asTar: true, compressor: "brotli" }],
  ["app-1", "app-2", "app-2", { compressor: "gzip:level=6" }],
  ["old.gz", "new.gz", "new", { unpack: true, compressor: "brotli:level=5" }],
])("%s to %s has run's sent_bytes, and makes the round trip", async (old, next, expected, flags) => {
  const algorithms = ["fossil:format=git-binary", "wharf", "gzip", "brotli", box.path("whole.mjs")];
  if (findProgram("xdelta3")) algorithms.push("xdelta3");
  const { cells } = await run({ files: [box.path(old), box.path(next)], algorithms, sizesOnly: true, ...flags });
  for (const algorithm of algorithms) {
    const cell = cells.find((each) => algorithm.includes(each.algorithm));
    const patch = await encode(old, next, { algorithm, ...flags });
    expect(readFileSync(box.path(patch)).length, algorithm).toBe(sentBytes(cell));
    expect(digest(await decode(old, patch, { algorithm, ...flags })), algorithm).toBe(digest(expected));
  }
});

test("a forgotten flag is named", async () => {
  const flags = { unpack: true, asTar: true, compressor: "brotli" };
  const patch = await encode("1.tgz", "2.tgz", flags);
  expect(digest(await decode("app-1", patch, flags))).toBe(digest("app-2"));
  for (const [change, named] of [
    [{ unpack: undefined }, "--unpack"],
    [{ asTar: undefined }, "--as-tar"],
    [{ unpack: undefined, asTar: undefined }, "--unpack --as-tar"],
    [{ compressor: undefined }, "--compressor brotli"],
    [{ compressor: "gzip" }, "--compressor brotli"],
  ])
    await expect(decode("1.tgz", patch, { ...flags, ...change })).rejects.toThrow(named);
  const unchecked = await encode("1.tgz", "2.tgz", { ...flags, algorithm: "fossil:format=bsdiff40" });
  await expect(decode("1.tgz", unchecked, { compressor: "brotli" })).rejects.toThrow("--unpack --as-tar");
  const byFile = await encode("1.tgz", "2.tgz", { unpack: true });
  await expect(decode("1.tgz", byFile, {})).rejects.toThrow("adding --unpack.");
  await expect(decode("app-1", byFile, { asTar: true })).rejects.toThrow("without --as-tar");
});

test("a gzipped patch for another old file fails, and is not merely unpacked", async () => {
  const patch = await encode("app-1", "app-2", { algorithm: "fossil", asTar: true, compressor: "gzip" });
  await expect(decode("text", patch, { compressor: "gzip" })).rejects.toThrow("wrong old file");
});

test("encode refuses what decode would get wrong", async () => {
  await expect(encode("only.tgz", "more.tgz", { unpack: true })).rejects.toThrow("different depths");
  const options = { algorithm: box.path("whole.mjs"), compressor: "brotli" };
  await expect(encode("old", "text.br", options)).rejects.toThrow("--compressor none");
});

test("decode --as-tar writes nothing for a path that leaves the folder, or for what is no tar", async () => {
  const tar = Buffer.alloc(3 * 512);
  new Header({ type: "File", path: "../outside", mode: 0o644, size: 0, uid: 0, gid: 0, mtime: new Date(0) }).encode(
    tar,
  );
  writeFileSync(box.path("leaves"), tar);
  const options = { algorithm: box.path("whole.mjs"), asTar: true };
  await expect(decode("app-1", "leaves", options)).rejects.toThrow("would leave the output folder");
  await expect(decode("app-1", "text", options)).rejects.toThrow("does not give a tar");
});
