import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { create } from "tar";
import { afterEach, expect, test, vi } from "vitest";
import { corpusOfManifest } from "../../dist/corpus/manifest.js";
import { sha256 } from "../../dist/files/read.js";
import { need, sandbox } from "../sandbox.js";

afterEach(() => vi.unstubAllEnvs());

const zip = (members) =>
  zipSync(Object.fromEntries(Object.entries(members).map(([path, data]) => [path, Buffer.from(data)])));
const hub = zip({ "hub-1.0/image.bin": "image", "hub-1.0/notes.txt": "notes" });

function boxOf(files) {
  const box = sandbox({ "package/hub.zip": hub, plain: "plain", ...files });
  create({ file: box.path("p.tgz"), cwd: box.dir, gzip: true, sync: true }, ["package"]);
  vi.stubEnv("DELTABENCH_CACHE", box.path("cache"));
  return box;
}
const load = (box, old) =>
  corpusOfManifest(box.write("m.json", { pairs: [{ name: "a", old, new: "plain" }] }), () => {}).pairs[0].load().old;

test("a member may be a file in a nested archive, or a folder", () => {
  const box = boxOf({});
  const file = load(box, { path: "p.tgz", member: ["package/hub.zip", "hub-1.0\\image.bin"] });
  expect(file).toMatchObject({ version: "p.tgz", bytes: 5, sha256: sha256("image") });
  const folder = load(box, { path: "package/hub.zip", member: "hub-1.0" });
  expect(readdirSync(folder.path)).toEqual(["image.bin", "notes.txt"]);
});

test("a member of a download is what the pin checks, and a damaged copy is replaced", (context) => {
  need(context, "sh");
  const box = boxOf({});
  box.write("bin/npm", `#!/bin/sh\nfor out; do :; done\ncp "${box.path("p.tgz")}" "$out"\n`, 0o755);
  vi.stubEnv("PATH", `${box.path("bin")}:${process.env.PATH}`);
  const side = { npm: "p", version: "1.0.0", file: "hub.zip", member: "hub-1.0/image.bin", sha256: sha256("image") };
  writeFileSync(load(box, side).path, "damaged");
  expect(readFileSync(load(box, side).path, "utf8")).toBe("image");
  expect(() => load(box, { ...side, bytes: 6 })).toThrow(/^hub-1.0\/image.bin in hub.zip in p@1.0.0 has changed/);
});

test("a download's member of the wrong type is what the error names", () => {
  expect(() => load(boxOf({}), { npm: "p", version: "1.0.0", member: 3 })).toThrow(/old.member: expected a path, or/);
});

test("a changed archive is read again", () => {
  const box = boxOf({ "a.zip": zip({ a: "one" }) });
  const side = { path: "a.zip", member: "a", sha256: sha256("one") };
  load(box, side);
  box.write("a.zip", zip({ a: "two" }));
  expect(() => load(box, side)).toThrow(`has changed: its SHA-256 is ${sha256("two")}`);
});

test.each([
  [
    "p.tgz",
    ["package/hub.zip", "image.bin"],
    /p.tgz: in package\/hub.zip: it has no member "image.bin". Nearest: "hub-1.0\/image.bin", "hub-1.0\/notes.txt"$/,
  ],
  ["plain", "a", /plain: it is not a zip or a tar/],
  ["one.gz", "a", /leave out "member" and use --unpack/],
  ["unsafe.zip", "a", /unsafe path "..\/b"/],
  ["package", "hub.zip", /it is a folder/],
  ["p.tgz", "../plain", /m.json:1:\d+: pairs\[0\].old.member: expected a path inside the archive/],
  ["p.tgz", ["package/hub.zip", "/plain"], /old.member\[1\]: expected a path inside the archive/],
])("%s with the member %j is refused, and leaves nothing in the cache", (path, member, message) => {
  const box = boxOf({ "one.gz": gzipSync("one"), "unsafe.zip": zip({ a: "", "../b": "" }), "cache/other": "" });
  expect(() => load(box, { path, member })).toThrow(message);
  expect(readdirSync(box.path("cache"))).toEqual(["other"]);
});
