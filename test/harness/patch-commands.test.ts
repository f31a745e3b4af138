/** What encode, decode, signature and delta say about their inputs, and about a module that fails. */
import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { decodeFile, deltaFile, encodeFile, signatureFile } from "../../dist/harness/index.js";
import { SMALL } from "../data.js";
import { CLI, sandbox } from "../sandbox.js";

const [oldPacked, newPacked] = [gzipSync(SMALL.old), gzipSync(SMALL.new)];
const box = sandbox({ ...SMALL, "1.gz": oldPacked, "2.gz": newPacked, "a/f.gz": oldPacked, "b/f.gz": newPacked });
const WARNING = /^Warning: .*compressed \(gzip\)/;

async function logOf(command, ...names) {
  const lines = [];
  await command(...names.map(box.path), box.path("p"), { log: (line) => lines.push(line) });
  return lines.join("\n");
}

test("compressed files and folders get run's warning, which names --unpack only where it helps", async () => {
  await signatureFile(box.path("1.gz"), box.path("sig"));
  for (const [command, ...names] of [
    [encodeFile, "1.gz", "2.gz"],
    [encodeFile, "old", "2.gz"],
    [encodeFile, "a", "b"],
    [deltaFile, "sig", "2.gz"],
  ]) {
    const log = await logOf(command, ...names);
    expect(log).toMatch(WARNING);
    expect(log.includes("--unpack")).toBe(command === encodeFile && names[0] !== "a");
  }
  expect(await logOf(encodeFile, "old", "new")).toBe("");
});

test("a compressed stream gets the warning, on standard error", () => {
  const ran = spawnSync(process.execPath, [CLI, "encode", "old", "-", "-"], { cwd: box.dir, input: newPacked });
  expect([ran.status, ran.stdout[0]]).toEqual([0, 0xd6]);
  expect(ran.stderr.toString()).toMatch(WARNING);
});

let modules = 0;
const moduleWith = (body) =>
  box.write(
    `m${modules++}.mjs`,
    `const f = () => { ${body} }; export default { name: "m", encode: f, decode: f, signature: f };`,
  );

test.each([
  ['throw new Error("one\\n  two");', /failed: one +two$/],
  ['return Promise.reject("late");', /failed: late$/],
  ["throw null;", /failed: null$/],
  ["throw Object.assign(Object.create(null), { code: 7 });", /failed: .*code: 7 }$/],
  ['return "text";', /did not return a Uint8Array$/],
])("a module that does `%s` is a finding of one line", async (body, message) => {
  const algorithm = moduleWith(body);
  const [old, next, out] = ["old", "new", "never"].map(box.path);
  for (const call of [
    () => signatureFile(old, out, algorithm),
    () => encodeFile(old, next, out, { algorithm }),
    () => decodeFile(old, next, out, { algorithm }),
  ])
    await expect(call()).rejects.toMatchObject({ name: "Finding", message: expect.stringMatching(message) });
  expect(box.has("never")).toBe(false);
});

test("a module that gives no tree for a folder is a finding", async () => {
  const trees = "{ encode: () => new Uint8Array(1), decode: () => ({}) }";
  const algorithm = box.write("tree.mjs", `export default { name: "m", encode() {}, decode() {}, trees: ${trees} };`);
  await expect(encodeFile(...["a", "b", "never"].map(box.path), { algorithm })).rejects.toThrow("not return a tree");
});

test.each([
  ['return new Promise(() => setTimeout(() => { throw new Error("late"); }));', "late"],
  ["return new Promise(() => {});", "the contender's promise never settled"],
])("the command line tells of `%s` in one line", (body, reason) => {
  const { status, stderr } = box.cli(["signature", "old", "never", "-a", moduleWith(body)]);
  expect([status, stderr]).toEqual([1, `deltabench: ${reason}\n`]);
});
