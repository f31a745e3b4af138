/** Patches as other programs write them, and as people pack, join and save them. */
import { chmodSync, rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { git, gzip, vcdiff } from "../../dist/algorithms/index.js";
import { decodeFile, encodeFile } from "../../dist/harness/index.js";
import { bytes, concat, EMPTY, FORMAT_NAMES, hex, SMALL, same } from "../data.js";
import { need, sandbox } from "../sandbox.js";

const scratch = sandbox();
async function decode(patch, old = SMALL.old, options = {}) {
  await decodeFile(scratch.write("old", old), scratch.write("p", patch), scratch.path("out"), options);
  return scratch.read("out");
}
const expectGives = async (decoding, expected = SMALL.new) => expect(same(await decoding, expected)).toBe(true);
const patchIn = (format) => vcdiff.encode(SMALL.old, SMALL.new, { format });
/** With a time in the header, as the gzip program writes. */
const gzipped = (data) => gzipSync(data).fill(1, 4, 5);

test.for([
  ["gzip", "gz"],
  ["bzip2", "bz2"],
  ["xz", "xz"],
])("xdelta3's patch between files that it unpacked with %s", async ([program, suffix], context) => {
  need(context, "xdelta3", program);
  const box = sandbox(SMALL);
  box.exec(program, ["-k", "old", "new"]);
  const [old, next] = [`old.${suffix}`, `new.${suffix}`];
  const patch = (...args) => box.exec("xdelta3", ["-e", "-c", "-B", "524288", "-S", "none", ...args]);
  for (const options of [{}, { algorithm: "xdelta3" }])
    for (const [args, from] of [
      [["-s", "old", next], "old"],
      [["-s", old, next], old],
      [["-s", old, "new"], old],
      [[next], "old"],
    ])
      await expect(decode(patch(...args), box.read(from), options)).rejects.toThrow(
        new RegExp(`between unpacked files.*${program}`),
      );
  await expectGives(decode(patch("-s", old, "new")));
  await expectGives(decode(patch("-D", "-s", old, next), box.read(old)), box.read(next));
});

test.each(FORMAT_NAMES)("a gzipped %s patch is applied, and never taken for the new file", async (format) => {
  const patch = patchIn(format);
  await expectGives(decode(gzipped(patch)));
  await expectGives(decode(gzipped(gzipped(patch))));
  const unlabelled = gzip.encode(SMALL.old, patch);
  await expect(decode(unlabelled)).rejects.toThrow(/gzipped .* patch.*--format gzip/);
  for (const options of [{ format }, { algorithm: `dez:format=${format}` }])
    await expectGives(decode(unlabelled, SMALL.old, options));
  for (const options of [{ format: "gzip" }, { algorithm: "gzip" }])
    await expectGives(decode(unlabelled, SMALL.old, options), patch);
  await expect(decode(concat(patch, patch), SMALL.old, { format })).rejects.toThrow(/invalid/);
});

test("the gzip baseline still decodes text that starts like a delta, and the limit holds inside gzip", async () => {
  for (const next of [bytes("title\nkey: value\n"), gzipSync(SMALL.new), EMPTY])
    await expectGives(decode(gzip.encode(EMPTY, next)), next);
  const bomb = gzipped(concat(hex("d6c3c400"), new Uint8Array(2 ** 22)));
  await expect(decode(bomb, EMPTY, { maxOutputBytes: 1000 })).rejects.toThrow(/gzip.*--max-output/);
});

test.each([
  ["fd377a585a00", "packed with xz"],
  ["425a6839", "packed with bzip2"],
  ["28b52ffd", "packed with zstd"],
  ["504b0304", "packed with zip"],
  ["4844494646313326", "patch of HDiffPatch"],
])("a file that starts %s is named", (magic, message) => expect(decode(hex(magic))).rejects.toThrow(message));

test("swapped arguments are named, also where old is a gzip file", async () => {
  for (const old of [SMALL.old, gzipped(SMALL.old)])
    await expect(decode(old, patchIn("vcdiff"))).rejects.toThrow("The order is");
});

test.for(["sha1", "sha256"])("what git prints of one file is applied, with %s ids", async (hash, context) => {
  need(context, "git");
  const box = sandbox({ "é b": SMALL.old });
  box.git("init", `--object-format=${hash}`);
  box.write(".git/info/attributes", "* binary\n*.txt diff\n");
  const quoted = "diff --git a/x b/x\nindex 1234567..89abcde 100644\nGIT binary patch\nliteral 0\n";
  const commit = () => {
    box.git("add", "-A");
    box.git("commit", "-m", `Change\n\ndiff --git is mentioned\n${quoted}`);
  };
  const print = (command) => box.exec("git", command.split(" "));
  const expectCommit = async (old, next) => {
    commit();
    for (const command of ["format-patch -1 --stdout", "show --binary", "log -p -1 --binary --stat --oneline"])
      await expectGives(decode(print(command), old), next);
  };
  await expectCommit(EMPTY, SMALL.old);

  const format = hash === "sha1" ? "git-binary" : "git-binary-sha256";
  const ours = scratch.path("ours");
  await encodeFile(box.path("é b"), scratch.write("new", SMALL.new), ours, { algorithm: `git:format=${format}` });
  box.git("apply", ours);
  await expectCommit(SMALL.old, SMALL.new);

  const mail = print("format-patch -1 --stdout");
  for (const [patch, message] of [
    [mail.toString().replaceAll("\n", "\r\n"), "CRLF"],
    [Buffer.from(`\ufeff${mail}`, "utf16le"), "UTF-16"],
    [print("show --binary --color"), "--no-color"],
    [print("show"), "--binary"],
    [print("format-patch -2 --stdout"), "several commits"],
    [print("log -p --binary"), "several commits"],
    ["--- a\n+++ b\n@@ -1 +1 @@\n-a\n+b\n", "text diff"],
  ])
    await expect(decode(patch)).rejects.toThrow(message);
  await expect(decode(mail, SMALL.new)).rejects.toThrow("applied already");

  chmodSync(box.path("é b"), 0o755);
  await expectCommit(SMALL.new, SMALL.new);
  box.git("mv", "é b", "moved");
  await expectCommit(SMALL.new, SMALL.new);
  rmSync(box.path("moved"));
  await expectCommit(SMALL.new, EMPTY);
  box.write("empty", "");
  await expectCommit(EMPTY, EMPTY);
  box.write("a.txt", "text\n");
  commit();
  await expect(decode(print("show --binary"), EMPTY)).rejects.toThrow("text diff");
  box.write("one", SMALL.old);
  box.write("two", SMALL.new);
  commit();
  await expect(decode(print("format-patch -1 --stdout"), EMPTY)).rejects.toThrow("several files");
});

test("no cut of a git patch gives wrong bytes", () => {
  const patch = patchIn("git-binary");
  for (let length = 0; length < patch.length; length++)
    expect(() => git.decode(SMALL.old, patch.subarray(0, length), { format: "git-binary" })).toThrow(/invalid/);
});
