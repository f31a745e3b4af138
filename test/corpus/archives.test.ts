import { readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { Header } from "tar";
import { afterEach, expect, test, vi } from "vitest";
import { tarPairs } from "../../dist/corpus/archives/as-tar.js";
import { unpackPairs } from "../../dist/corpus/archives/unpack.js";
import { corpusOfFiles } from "../../dist/corpus/pair.js";
import { traitsOf } from "../../dist/corpus/traits.js";
import { run } from "../../dist/harness/index.js";
import { sandbox } from "../sandbox.js";

const quiet = () => {};
afterEach(() => vi.unstubAllEnvs());

/** Each member is its contents, or a header's fields. */
function tar(members) {
  const blocks = Object.entries(members).flatMap(([path, member]) => {
    const data = Buffer.from(typeof member === "string" ? member : "");
    const header = Buffer.alloc(512);
    const fields = typeof member === "string" ? { type: "File" } : member;
    new Header({ path, mode: 0o600, size: data.length, mtime: new Date(0), ...fields }).encode(header);
    return [header, data, Buffer.alloc(-data.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
const zip = (members, level = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(members).map(([path, text]) => [path, Buffer.from(text)])), { level }),
  );
const link = (linkpath, type = "SymbolicLink") => ({ type, linkpath });

function boxOf(files) {
  const box = sandbox(files);
  vi.stubEnv("DELTABENCH_CACHE", box.path("cache"));
  return box;
}
const pairIn = (box) => corpusOfFiles(box.path("old"), box.path("new")).pairs[0].load();
const unpacked = async (old, next, limits?) =>
  (await unpackPairs([pairIn(boxOf({ old, new: next }))], quiet, limits))[0];

test("a tar.gz and a zip of the same files are the same folder, whatever their top folders", async () => {
  const big = "0123456789".repeat(300_000);
  const pair = await unpacked(
    gzipSync(tar({ "./app-1.2/a": "A", "./app-1.2/lib/b": big, "./app-1.2/c": link("./app-1.2/a", "Link") })),
    zip({ "app-1.3/a": "A", "app-1.3/lib/b": big, "app-1.3/c": "A", "__MACOSX/._a": "x" }),
  );
  expect(pair).toMatchObject({ kind: "folder", old: { version: "old", bytes: 3_000_002, sha256: pair.new.sha256 } });
  expect(traitsOf(pair)).toEqual({});
});

test("a lone folder stays where the other side has it too, and a gzip gives its file", async () => {
  expect(readdirSync((await unpacked(tar({ "bin/a": "1" }), tar({ "bin/a": "2", b: "" }))).old.path)).toEqual(["bin"]);
  expect(readFileSync((await unpacked(gzipSync("one"), "two")).old.path, "utf8")).toBe("one");
});

const stored = zip({ a: "contents" }, 0);
test.each([
  [tar({ "../a": "" }), /unsafe path/],
  [tar({ "/a": "" }), /unsafe path/],
  [zip({ "../a": "" }), /unsafe path/],
  [tar({ a: link("../b") }), /unsafe link/],
  [tar({ a: link("/b") }), /unsafe link/],
  [tar({ a: link("."), b: link("a/..") }), /unsafe link/],
  [tar({ a: link("b"), "a/c": "" }), /unsafe link/],
  [tar({ a: link("b", "Link") }), /hard link to no earlier file/],
  [tar({ a: { type: "FIFO" } }), /not a plain file/],
  [tar({ a: { type: "SparseFile" } }), /not a plain file/],
  [tar({ a: "x".repeat(2000) }).subarray(0, 1024), /Truncated/],
  [gzipSync("some text").subarray(0, 15), /unexpected end/],
  [Buffer.from(stored.toString("latin1").replace("contents", "Contents"), "latin1"), /checksum is wrong/],
  [gzipSync(Buffer.alloc(5001)), /limit of 5,000 bytes/],
  [zip({ a: "x".repeat(3000), b: "x".repeat(3000) }), /limit of 5,000 bytes/],
  [tar({ a: "x".repeat(3000), b: link("a", "Link") }), /limit of 5,000 bytes/],
  [tar({ "a/b/c/d": "" }), /limit of 3 entries/],
  [zip({ "/a": "" }), /unsafe path/],
  [zip({ "..\\a": "" }), /unsafe path/],
  [zip({ "C:/a": "" }), /unsafe path/],
  [Buffer.concat([gzipSync("one"), Buffer.alloc(9), gzipSync("two")]), /other data after the end/],
  [Buffer.from("377abcaf271c0004", "hex"), /it is 7z, which --unpack does not open/],
])("bad archive %# is refused, and nothing is kept", async (archive, message) => {
  const box = boxOf({ old: archive, new: archive, "cache/other": "" });
  await expect(unpackPairs([pairIn(box)], quiet, { bytes: 5000, entries: 3 })).rejects.toThrow(message);
  expect(readdirSync(box.path("cache"))).toEqual(["other"]);
});

test("a folder's tar does not depend on times or the umask, and unpacks to that folder", async () => {
  const files = { [`d/${"é".repeat(90)}`]: "long", b: "B", a: "A" };
  const [one, two] = [0o644, 0o664].map((mode) => {
    const box = boxOf({});
    for (const side of ["old", "new"]) {
      for (const [path, text] of Object.entries(files)) box.write(`${side}/${path}`, text, mode);
      symlinkSync("../a", box.path(`${side}/d/link`));
      utimesSync(box.path(`${side}/a`), mode, mode);
    }
    return { folder: pairIn(box), tar: tarPairs([pairIn(box)], quiet)[0] };
  });
  expect(one.tar.old.sha256).toBe(two.tar.old.sha256);
  expect((await unpackPairs([one.tar], quiet))[0].old.sha256).toBe(one.folder.old.sha256);
});

test("a run records how its releases were paired and prepared, and says what an updater must do", async () => {
  const releases = [1, 2, 3].map((n) => [`v/app-${n}.tgz`, gzipSync(tar({ [`app-${n}/a`]: `release ${n}` }))]);
  const corpus = boxOf(Object.fromEntries(releases)).path("v");
  const notes = [];
  const options = { algorithms: ["fossil"], sizesOnly: true, observer: { log: (note) => notes.push(note) } };
  const results = await run({ ...options, corpus, series: "updates", unpack: true, asTar: true });
  expect(results.settings).toMatchObject({ series: "updates", unpack: true, asTar: true });
  expect(results.pairs.map((pair) => [pair.group, pair.new.bytes])).toEqual(Array(3).fill(["v", 2048]));
  expect(notes.join()).toMatch(/repack/);
  await expect(run({ ...options, corpus: "licenses", series: "last" })).rejects.toThrow(/needs a series of versions/);
});
