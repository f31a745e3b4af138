/** Archives as tar, zip and their relatives write them. */
import { readdirSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { describeSide } from "../../dist/corpus/input.js";
import { corpusOfFiles } from "../../dist/corpus/pair.js";
import { preparePairs } from "../../dist/harness/plan/prepare.js";
import { need, sandbox } from "../sandbox.js";

const LINES = Array.from({ length: 20_000 }, (_, i) => `line ${i}\n`).join("");
afterEach(() => vi.unstubAllEnvs());

/** The script makes `a` from the folder `d`. */
function made(context, script) {
  need(context, "sh", "tar", "gzip", "zip", "xz", "bzip2", "zstd", "ar");
  const box = sandbox({ "d/f": LINES, "d/é": "accent", "d/a:b": "colon", launcher: "#!/bin/sh\nexit\n" });
  vi.stubEnv("DELTABENCH_CACHE", box.path("cache"));
  box.exec("sh", ["-ec", script]);
  const notes = [];
  const prepare = (old, next, unpack) =>
    preparePairs(corpusOfFiles(box.path(old), box.path(next)).pairs, { unpack }, (note) => notes.push(note));
  return { ...box, prepare, notes };
}

test.for([
  "tar czf a -C d .; head -c 512 /dev/zero >> a",
  "tar czf a -C d .; head -c 300000 /dev/zero >> a",
  "tar cf t d; head -c 1000 t | gzip > a; tail -c +1001 t | gzip >> a",
  "tar cf a d; echo signature >> a",
  "tar cf a --format=v7 d",
  "tar cf a --format=pax d",
  "tar cf a -V label d",
  "tar cf a -g snapshot d",
  "tar cf a d d/f",
  "tar cPf a --no-recursion / -C d f é ./a:b",
  "ln -s f d/l; ln -P d/l d/m; tar cf a d",
  "ln -s f d/l; tar cf a d; rm d/l; echo > d/l; tar rf a d/l",
  "echo > d/l; tar cf a d; ln -sf f d/l; tar rf a d/l",
  "tar cJf a d",
  "tar cjf a d",
  "tar c d | zstd > a",
  "cd d; zip -q ../z.zip *; mv ../z.zip ../a",
  "zip -qr z.zip d; cat launcher z.zip > a",
  "zip -qr z.zip d; cat launcher z.zip > y.zip; zip -qA y.zip; mv y.zip a",
  "zip -qr -fz z.zip d; cat launcher z.zip > a",
  "zip -qr z.zip d; cat d/f z.zip > a",
  "zip -qr z.zip d; head -c 9000 /dev/zero | cat z.zip - > a",
  "zip -qr z.zip d; printf 'PK\\005\\006 is in this long comment' | zip -qz z.zip; mv z.zip a",
  "zip -qr - d | cat > a",
  "mkdir -p x/y; cp -r d x/y; tar cf a x",
  "mkdir t; mv d t/bin; mv t d; tar cf a d",
  "mkdir t; mv d t/bin; mv t d; tar cf a -C d bin",
])("--unpack gives the folder from: %s", async (script, context) => {
  const box = made(context, script);
  const { sha256 } = describeSide(box.path("d"), "");
  const { pairs } = await box.prepare("a", "d", true);
  expect(pairs).toMatchObject([{ kind: "folder", old: { sha256 }, new: { sha256 } }]);
});

test("a zip's entry named / is its top folder, and a name that is not UTF-8 is CP437", async (context) => {
  const box = made(context, "mkdir Q; zip -qX z.zip Q; echo > NAME; zip -qX z.zip NAME");
  const renamed = box.read("z.zip").toString("latin1").replaceAll("Q/", "//").replaceAll("NAME", "caf\x82");
  box.write("a", Buffer.from(renamed, "latin1"));
  expect(readdirSync((await box.prepare("d", "a", true)).pairs[0].new.path)).toEqual(["café"]);
});

test("a launcher that is left out is noted, and an archive beside a folder needs --unpack", async (context) => {
  const box = made(context, "zip -qr z.zip d; cat launcher z.zip > a; tar cJf t d; head -c 99 t > cut");
  await box.prepare("a", "a", true);
  expect(box.notes).toEqual([`Leaving out the 15 bytes that come before the zip in ${box.path("a")}.`]);
  await expect(box.prepare("a", "d", false)).rejects.toThrow(/both be folders.*Add --unpack/);
  await expect(box.prepare("launcher", "d", true)).rejects.toThrow(/both be folders/);
  await expect(box.prepare("cut", "d", true)).rejects.toThrow(/cannot unpack .*xz: /);
  vi.stubEnv("PATH", box.dir);
  await expect(box.prepare("t", "d", true)).rejects.toThrow(/needs the program xz/);
});

test.for([
  ["zip -qr z.zip d; cat launcher z.zip > a", ["zip"]],
  ["gzip d/*; tar cf a d", ["gzip"]],
  ["rm d/f; gzip d/*; tar cf a d", ["gzip"]],
  ["gzip d/f; tar cf t d; tar cf a t", ["gzip"]],
  ["gzip d/f; mkdir a; tar cf a/t d", ["gzip"]],
  ["gzip d/f; zip -qr0 z.zip d; mv z.zip a", ["gzip"]],
  ["zip -qr z.zip d; tar cf a z.zip", ["zip"]],
  ["xz d/f; ar rc a d/f.xz", ["xz"]],
  ["xz -c d/f | od | bzip2 > f.bz2; ar rc a f.bz2", ["bzip2"]],
  ["zstd -q d/f; ar rc a d/f.zst", ["zstd"]],
  // The files' modification time changes gzip's output. For some times, a long stretch of that output looks like text.
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((n) => [
    `tar cz --sort=name --mtime=@${1_790_000_000 + 7919 * n} d | cat launcher - > a`,
    ["gzip"],
  ]),
  ["head -c 300000 /dev/zero > z; gzip d/f; cat z d/f.gz z > a", ["gzip"]],
  ["gzip -k d/f; tar cf a d", undefined],
  ["gzip -k d/f; cat launcher d/f.gz d/f > a", undefined],
  ["zip -qr z.zip d; cat d/f z.zip > a", undefined],
  ["zip -qr0 z.zip d; cat launcher z.zip > a", undefined],
])("the compression of %j is recorded", async ([script, formats], context) => {
  expect((await made(context, script).prepare("a", "a", false)).records[0].compressed).toEqual(formats);
});
