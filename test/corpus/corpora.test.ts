import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { create } from "tar";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fetchAhead } from "../../dist/corpus/npm.js";
import { sha256 } from "../../dist/files/read.js";
import { findCorpus } from "../../dist/harness/plan/corpora.js";
import { need, ROOT, sandbox } from "../sandbox.js";

const load = (text, folder = ".", series = "consecutive") =>
  findCorpus(text, folder, series, () => {}).pairs.map((pair) => pair.load());
const contents = (pairs) =>
  pairs.map((pair) => [pair.old, pair.new].map(({ path }) => readFileSync(path, "utf8")).join(">"));
afterEach(() => vi.unstubAllEnvs());

test("the licenses corpus is pinned, and a changed byte is refused", () => {
  expect(load("licenses").map((pair) => [pair.name, pair.old.bytes, pair.new.bytes])).toEqual([
    ["gpl", 18092, 35147],
    ["lgpl", 25381, 26530],
    ["gfdl", 20432, 22955],
  ]);
  const box = sandbox();
  cpSync(join(ROOT, "corpus/data"), box.dir, { recursive: true });
  box.write("licenses/GPL-3.txt", box.text("licenses/GPL-3.txt").replace("GNU", "GNV"));
  expect(() => load("licenses.json", box.dir)).toThrow(/GPL-3.txt has changed/);
});

describe("a manifest", () => {
  const text =
    '{\r\n  // two files\r\n  "pairs": [{ "name": "é", "old": "data\\\\a", "new": { "path": "data/b" }, }]\r\n}';
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  test.each([
    ["UTF-8", text],
    ["UTF-8 with a mark", `\ufeff${text}`],
    ["UTF-16LE", utf16],
    ["UTF-16BE", Buffer.from(utf16).swap16()],
    ["UTF-16 without a mark", utf16.subarray(2)],
  ])("opens as %s, with paths relative to itself", (_, saved) => {
    const pairs = load("sub/m.json", sandbox({ "sub/m.json": saved, "sub/data/a": "A", "sub/data/b": "B" }).dir);
    expect([pairs[0].name, ...contents(pairs)]).toEqual(["é", "A>B"]);
  });

  test.each([
    [Buffer.from(text, "latin1"), /m.json:3:\d+: not valid text; save the file as UTF-8/],
    ['{"pairs": [\n{"name": "a", "old": "a"}]}', /m.json:2:1: pairs\[0\].new is missing/],
    ['{"pairs": [{"name": "a", "old": "a", "new": {"path": "a", "sha256": "1"}}]}', /new.sha256: expected 64 hex/],
    ['{"pears": []}', /m.json:1:11: Unrecognized key: "pears"/],
    ['{"pairs": [], "pairs": []}', /"pairs" is given twice/],
    ['{"formatVersion": 2, "pairs": []}', /only format version 1/],
    ['{"pairs": [}', /m.json:1:12: not valid JSON/],
  ])("error %# gives the place and the cause", (saved, message) => {
    expect(() => load("m.json", sandbox({ "m.json": saved }).dir)).toThrow(message);
  });
});

test("a folder of versions is in natural order", () => {
  const { dir } = sandbox({ "v10.bin": "10", "v9.bin": "9", "v9.1.bin": "9.1", ".DS_Store": "" });
  expect(contents(load(dir))).toEqual(["9>9.1", "9.1>10"]);
  expect(contents(load(dir, ".", "first"))).toEqual(["9>9.1", "9>10"]);
  expect(contents(load(dir, ".", "last"))).toEqual(["9>10", "9.1>10"]);
  expect(contents(load(dir, ".", "updates"))).toEqual(["9>9.1", "9.1>10", "9>10"]);
  expect(load(dir).map(({ group }) => group)).toEqual([basename(dir), basename(dir)]);
});

test("git history gives the versions of a file or a folder, as stored", (context) => {
  need(context, "git");
  const box = sandbox();
  box.git("init", "-q");
  for (const [name, text] of [
    ["src/a b", "1\n"],
    ["other", "x"],
    ["src/a b", "2\n"],
    ["src/c", "c"],
    ["src/a b", "3\n"],
  ]) {
    box.write(name, text);
    box.git("add", ".");
    box.git("commit", "-qm", text);
  }
  box.git("config", "core.autocrlf", "true");
  box.write("src/a b", "not committed");
  expect(contents(load("git:src/a b", box.dir))).toEqual(["1\n>2\n", "2\n>3\n"]);
  expect(load("git:src:last=3", box.dir).map((pair) => readdirSync(pair.new.path))).toEqual([
    ["a b", "c"],
    ["a b", "c"],
  ]);
  expect(load("git:.:ref=HEAD~3", box.dir)).toHaveLength(1);
  expect(() => load("git:other", box.dir)).toThrow(/at least two versions, and has 1/);
});

test("synthetic pairs repeat from a seed, and follow their size and rate", () => {
  const pairs = load("synthetic:size=64KiB:rate=0.1");
  expect(pairs.map(({ name, old }) => [name, old.bytes])).toEqual(
    ["inserts", "deletes", "moves", "scattered", "addresses", "runs", "unrelated"].map((name) => [name, 65536]),
  );
  expect(pairs[0].new.bytes / 65536).toBeCloseTo(1.1, 1);
  expect(pairs[1].new.bytes / 65536).toBeCloseTo(0.9, 1);
  for (const pair of pairs) expect(pair.new.sha256).not.toBe(pair.old.sha256);
  // A change here needs a new version of the corpus.
  expect(sha256(pairs.map((pair) => pair.new.sha256).join()).slice(0, 12)).toBe("e2a7b2bc0a18");
  expect(load("synthetic:kind=moves:size=64KiB:rate=0.1:seed=2")[0].new.sha256).not.toBe(pairs[2].new.sha256);
});

test("npm downloads are checked and cached, and a cut one leaves nothing behind", (context) => {
  need(context, "sh");
  const box = sandbox();
  for (const version of ["1.0.0", "2.0.0"]) {
    box.write("package/f.txt", version);
    create({ file: box.path(`p@${version}`), cwd: box.dir, gzip: true, sync: true }, ["package"]);
  }
  // A stand-in for npm, which copies the tarball that it is asked for.
  const npm = (command) =>
    box.write("bin/npm", `#!/bin/sh\nfor out; do :; done\n${command} "${box.dir}/$2" > "$out/p.tgz"\n`, 0o755);
  vi.stubEnv("PATH", `${box.path("bin")}:${process.env.PATH}`);
  vi.stubEnv("DELTABENCH_CACHE", box.path("cache"));
  const spec = "npm:p:versions=1.0.0,2.0.0:file=f.txt";
  npm("head -c 60");
  expect(() => load(spec)).toThrow(/download of p@1.0.0/);
  expect(readdirSync(box.path("cache"))).toEqual([]);
  npm("cat");
  expect(contents(load(spec))).toEqual(["1.0.0>2.0.0"]);

  const side = (hash) => ({ npm: "p", version: "1.0.0", file: "f.txt", sha256: hash });
  const pinned = (hash) => load(box.write("m.json", { pairs: [{ name: "a", old: side(hash), new: side(hash) }] }));
  expect(() => pinned(sha256("other"))).toThrow(/not the pinned/);
  writeFileSync(pinned(sha256("1.0.0"))[0].old.path, "damaged");
  expect(contents(pinned(sha256("1.0.0")))).toEqual(["1.0.0>1.0.0"]);
  npm("exit 1;");
  expect(contents(load(spec))).toEqual(["1.0.0>2.0.0"]);
});

test("fetching ahead asks npm once for each tarball, and for several in a call", async (context) => {
  need(context, "sh");
  const box = sandbox({ "package/a": "A", "package/b": "B" });
  create({ file: box.path("p.tgz"), cwd: box.dir, gzip: true, sync: true }, ["package"]);
  const copy = `case $id in @s/p@*) echo $id; cp "${box.dir}/p.tgz" "$out/s-p-\${id##*@}.tgz";; esac`;
  const script = `for out; do :; done\necho $(for id; do ${copy}; done) >> "${box.dir}/calls"`;
  box.write("bin/npm", `#!/bin/sh\n${script}\n`, 0o755);
  vi.stubEnv("PATH", `${box.path("bin")}:${process.env.PATH}`);
  vi.stubEnv("DELTABENCH_CACHE", box.path("cache"));
  const files = ["1.0.0", "2.0.0"].flatMap((version) => ["a", "b"].map((file) => ({ name: "@s/p", version, file })));
  await fetchAhead(files, () => {});
  await fetchAhead(files, () => {});
  expect(contents(load("npm:@s/p:versions=1.0.0,2.0.0:file=b"))).toEqual(["B>B"]);
  expect(box.text("calls")).toBe("@s/p@1.0.0 @s/p@2.0.0\n");
  await expect(fetchAhead([{ ...files[0], file: "c" }], () => {})).rejects.toThrow(/has no file or folder c/);
  expect(readdirSync(box.path("cache"))).toHaveLength(4);
});

test("a manifest's pair may have a group", () => {
  const pairs = [
    { name: "a", group: "app", old: "f", new: "f" },
    { name: "b", old: "f", new: "f" },
  ];
  const { dir } = sandbox({ f: "", "m.json": JSON.stringify({ pairs }) });
  expect(load("m.json", dir).map(({ group }) => group)).toEqual(["app", undefined]);
});
