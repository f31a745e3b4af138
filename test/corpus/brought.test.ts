/** Inputs as users bring them: from other machines, other tools and partial clones. */
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { compressionOf } from "../../dist/corpus/compression.js";
import { exportTree } from "../../dist/corpus/git.js";
import { describeSide } from "../../dist/corpus/input.js";
import { corpusOfFiles } from "../../dist/corpus/pair.js";
import { traitsOf } from "../../dist/corpus/traits.js";
import { inVersionOrder } from "../../dist/corpus/version-order.js";
import { sha256 } from "../../dist/files/read.js";
import { decodeFile, encodeFile } from "../../dist/harness/commands/patches/commands.js";
import { run } from "../../dist/harness/commands/run.js";
import { findCorpus } from "../../dist/harness/plan/corpora.js";
import { resultsSchema } from "../../dist/record/results-schema.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { findings } from "../../dist/reports/text/findings.js";
import { need, sandbox } from "../sandbox.js";

function load(text, folder) {
  const notes = [];
  const pairs = findCorpus(text, folder, "consecutive", (note) => notes.push(note)).pairs.map((pair) => pair.load());
  return { pairs, names: pairs.map(({ name }) => name), notes: notes.join("\n") };
}
const pairOf = (box, old, next) => corpusOfFiles(box.path(old), box.path(next)).pairs[0].load();

/** A repository with one commit for each set of files. */
function repository(context, ...commits) {
  need(context, "git");
  const box = sandbox();
  box.git("init", "-q");
  const commit = (files = {}) => {
    for (const [name, data] of Object.entries(files)) box.write(name, data);
    box.git("add", ".");
    box.git("commit", "-qm", "change");
  };
  for (const files of commits) commit(files);
  return { ...box, commit };
}

describe.runIf(process.platform === "linux")("a name that is not UTF-8", () => {
  const latin1 = (path) => Buffer.from(path, "latin1");

  test("is refused in a folder, a link, a folder of versions and an argument", () => {
    const box = sandbox({ "a/v1": "", "b/v1": "" });
    writeFileSync(latin1(box.path("a/caf\xe9.bin")), "");
    symlinkSync(latin1("caf\xe9"), box.path("b/link"));
    expect(() => describeSide(box.path("a"), "")).toThrow("the name caf\\xe9.bin is not UTF-8");
    expect(() => describeSide(box.path("b"), "")).toThrow("target caf\\xe9 is not UTF-8");
    expect(() => load("a", box.dir)).toThrow("caf\\xe9.bin is not UTF-8");
    expect(() => describeSide(box.path("a/caf\ufffd.bin"), "")).toThrow("its name is not UTF-8");
  });

  test("is exported exactly from git, and refused in its history", (context) => {
    const box = repository(context, { "d/a": "1" });
    writeFileSync(latin1(box.path("d/caf\xe9")), "2");
    box.commit();
    exportTree(box.dir, "HEAD", box.path("out"));
    expect(readdirSync(box.path("out/d"), "latin1")).toEqual(["a", "caf\xe9"]);
    expect(() => load("git:d", box.dir)).toThrow(/d at \w{8}: the name caf\\xe9 is not UTF-8/);
  });

  test("is refused in the chosen part of an npm package", (context) => {
    need(context, "sh", "tar");
    const box = sandbox({ "package/bad/a": "", "package/good/a": "" });
    writeFileSync(latin1(box.path("package/bad/caf\xe9")), "");
    box.write("bin/npm", `#!/bin/sh\nfor out; do :; done\ntar czf "$out/p.tgz" -C "${box.dir}" package\n`, 0o755);
    vi.stubEnv("PATH", `${box.path("bin")}:${process.env.PATH}`);
    context.onTestFinished(() => void vi.unstubAllEnvs());
    expect(() => load("npm:latin:versions=1.0.0,2.0.0:file=bad", box.dir)).toThrow(/is not UTF-8/);
    expect(load("npm:latin:versions=1.0.0,2.0.0:file=good", box.dir).pairs).toHaveLength(1);
  });
});

describe.skipIf(process.platform === "win32")("a umask", () => {
  function checkout(umask) {
    const box = sandbox({ "old/bin/run": "one", "old/data": "two", "new/bin/run": "three", "new/data": "four" });
    for (const side of ["old", "new"]) {
      for (const [name, mode] of Object.entries({ bin: 0o777, "bin/run": 0o777, data: 0o666 }))
        chmodSync(box.path(`${side}/${name}`), mode & ~umask);
    }
    return box;
  }
  const side = (box) => describeSide(box.path("new"), "");

  test.each(["002", "000", "027", "077"])("of %s gives the hash of 022", (umask) => {
    const usual = side(checkout(0o022));
    expect(usual.exactSha256).toBeUndefined();
    expect(side(checkout(Number.parseInt(umask, 8))).sha256).toBe(usual.sha256);
  });

  test("does not hide a file that is made private, read-only or executable", () => {
    const box = checkout(0o022);
    const hashes = [0o644, 0o600, 0o444, 0o755].map((mode) => {
      chmodSync(box.path("new/data"), mode);
      expect(side(box).exactSha256).toBeUndefined();
      return side(box).sha256;
    });
    expect(new Set(hashes).size).toBe(4);
  });

  test("changes no measured patch, while pins of exact modes hold and encode keeps them", async () => {
    const [usual, loose] = [checkout(0o022), checkout(0o002)];
    const patchOf = async (box) =>
      (await run({ files: [box.path("old"), box.path("new")], algorithms: ["fossil"], sizesOnly: true })).cells[0];
    const [a, b] = await Promise.all([usual, loose].map(patchOf));
    expect(b).toMatchObject({ status: "ok", patchSha256: a.patchSha256 });

    loose.write("m.json", {
      pairs: [{ name: "p", old: "old", new: { path: "new", sha256: side(loose).exactSha256 } }],
    });
    expect(load("m.json", loose.dir).pairs[0].new.sha256).toBe(side(usual).sha256);
    await encodeFile(loose.path("old"), loose.path("new"), loose.path("patch"));
    await decodeFile(loose.path("old"), loose.path("patch"), loose.path("out"));
    expect(statSync(loose.path("out/data")).mode & 0o777).toBe(0o664);
  });
});

test("LFS pointers give way to the real files, or to a message", (context) => {
  const pointer = (text) =>
    `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256(text)}\nsize ${text.length}\n`;
  const box = repository(context, { "d/fw": pointer("one") }, { "d/fw": pointer("two") });
  box.write("v/1", pointer("one"));
  box.write("v/2", pointer("two").replaceAll("\n", "\r\n"));
  box.write("m.json", { pairs: [{ name: "p", old: "v/1", new: { path: "d/fw", sha256: sha256("two") } }] });
  const corpora = ["git:d/fw", "v", "m.json"];
  for (const corpus of [...corpora, "git:d"])
    expect(() => load(corpus, box.dir)).toThrow(/is a Git LFS pointer.*run "git lfs (fetch|pull)/);
  expect(() => pairOf(sandbox({ a: "", b: pointer("one") }), "a", "b")).toThrow(/b is a Git LFS pointer/);

  const object = (id) => `.git/lfs/objects/${id.slice(0, 2)}/${id.slice(2, 4)}/${id}`;
  for (const text of ["one", "two"]) box.write(object(sha256(text)), text);
  for (const corpus of corpora)
    expect(load(corpus, box.dir).pairs).toMatchObject([{ old: { sha256: sha256("one") }, new: { bytes: 3 } }]);
  expect(readFileSync(join(load("git:d", box.dir).pairs[0].new.path, "fw"), "utf8")).toBe("two");
  expect(pairOf(box, "v", "d")).toMatchObject({ old: { bytes: 6 }, new: { bytes: 3 } });
  expect(box.text("d/fw")).toBe(pointer("two"));
  box.write(object(sha256("one")), "cut");
  expect(() => load("git:d/fw", box.dir)).toThrow(/damaged/);
});

test("a history that is short or shallow says so", (context) => {
  const box = repository(context, { f: "1" }, { f: "2" }, { f: "3", g: "1" }, { f: "4", g: "2" });
  expect(load("git:f:last=4", box.dir).notes).toBe("");
  expect(load("git:f:last=9", box.dir).notes).toMatch(/Using 4 of the last 9 versions/);
  box.git("clone", "-q", "--depth=3", "--no-local", ".", "clone");
  const clone = box.path("clone");
  expect(() => load("git:f:last=4", clone)).toThrow(/shallow, and has only 3 of the last 4.*git fetch --unshallow/);
  expect(load("git:f", clone).notes).toMatch(/shallow/);
  expect(load("git:g:last=4", clone).notes).toMatch(/its history has no more/);
});

test("a history names the submodules that it leaves out, and refuses a link", (context) => {
  const box = repository(context, { "d/f": "1", link: "1" }, { "d/f": "2" });
  box.git("update-index", "--add", "--cacheinfo", `160000,${box.git("rev-parse", "HEAD")},d/lib`);
  box.git("update-index", "--cacheinfo", `120000,${box.git("rev-parse", "HEAD:d/f")},link`);
  box.git("commit", "-qm", "submodule");
  expect(load("git:d:last=3", box.dir).notes).toMatch(/^Leaving out the submodule lib/);
  expect(() => load("git:link", box.dir)).toThrow(/is a link to 2/);
});

const SEMANTIC =
  "1.9.0 2.0.0-1 2.0.0-alpha 2.0.0-alpha.1 2.0.0-alpha.beta 2.0.0-beta.2 2.0.0-beta.11 2.0.0-rc.1 2.0.0 2.0.1 2.10.0";
test.each(
  [
    ...["%", "v%.7z", "app-v%.tar.gz", "py3.11-app_%-linux-x64.zip", "%+build.5"].map((form) =>
      SEMANTIC.split(" ").map((version) => form.replace("%", version)),
    ),
    ["v1.0.0", "1.1.0-rc9", "1.1.0-rc10", "v1.1.0", "1.2.0"],
    ["p-2.0.0a1.whl", "p-2.0.0b1.whl", "p-2.0.0rc1.whl", "p-2.0.0.whl"],
    ["1.1-beta", "1.1", "1.1.1", "1.1.1a", "1.1.1b"],
    ["app.v2-beta.bin", "app.v2.bin", "app.v10.bin"],
    ["2024-01-09.db", "2024-01-10.db", "2024-02-01.db"],
  ].map((names) => [names]),
)("versions come in the order %j", (names) => {
  expect(inVersionOrder(names.toReversed())).toEqual(names);
});

test("a folder of versions names the strays that it skips, and a version that is missing", (context) => {
  need(context, "mkfifo");
  const strays = ["README.md", "SHA256SUMS", "index.html", "a-2.0.0.bin.sha256", "a_2.0.0_checksums.txt"];
  const box = sandbox(Object.fromEntries([...strays, "a-2.0.0.bin", "a-2.0.0-rc.1.bin"].map((name) => [name, name])));
  symlinkSync("a-2.0.0.bin", box.path("latest.bin"));
  mkdirSync(box.path("docs"));
  box.exec("mkfifo", ["pipe1"]);
  const { names, notes } = load(".", box.dir);
  expect(names).toEqual(["a-2.0.0-rc.1.bin..a-2.0.0.bin"]);
  for (const name of [...strays, "latest.bin", "docs", "pipe1"]) expect(notes).toContain(name);
  expect(() => describeSide(box.dir, "")).toThrow(/pipe1: not a regular file/);
  rmSync(box.path("pipe1"));
  symlinkSync("gone", box.path("a-3.0.0.bin"));
  expect(() => load(".", box.dir)).toThrow(/a-3.0.0.bin: it is a link to gone, which does not exist/);
});

test.each([
  ["xz", "fd377a585a000004"],
  ["zstd", "28b52ffd0458"],
  ["bzip2", "425a6839314159265359"],
  ["7z", "377abcaf271c0004"],
  ["zip", "504b0304 504b0102 1e031400 0000 0800"],
  [undefined, "504b0304 504b0102 1e030a00 0000 0000"],
  [undefined, ""],
])("compression %s is told from the bytes %s", (format, hex) => {
  expect(compressionOf(sandbox().write("file", Buffer.from(hex.replaceAll(" ", ""), "hex")))).toBe(format);
});

test("compressed and renamed files are recorded, logged and reported", async () => {
  const packed = gzipSync("text");
  const box = sandbox({ "old/a.1f": packed, "new/a.2e": packed, "old/b": "b", "new/b": "c" });
  const notes = [];
  const observer = { log: (note) => notes.push(note) };
  const results = await run({
    files: [box.path("old"), box.path("new")],
    algorithms: ["fossil"],
    sizesOnly: true,
    observer,
  });
  const stored = resultsSchema.parse(results);
  expect(stored.pairs).toMatchObject([{ compressed: ["gzip"], unmatchedBytes: packed.length }]);
  for (const [first, second] of [notes, findings(new Dataset(stored))]) {
    expect(first).toMatch(/^Warning: the inputs of old..new are compressed \(gzip\)/);
    expect(second).toContain(`${packed.length} bytes of new (96.0%) had no old file of the same path`);
  }
  expect(traitsOf(pairOf(box, "old/a.1f", "new/b"))).toEqual({ compressed: ["gzip"] });
  for (const side of ["old", "new"]) box.write(`${side}/b`, "plain ".repeat(20));
  expect(traitsOf(pairOf(box, "old", "new")).compressed).toBeUndefined();
});
