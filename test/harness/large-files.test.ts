/** Outside programs get paths, so their files can have any size. The large files here are sparse, and never read whole. */
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { encodeFile, run } from "../../dist/harness/index.js";
import { Progress } from "../../dist/harness/measure/progress.js";
import { runtimeOf } from "../../dist/harness/runtimes/index.js";
import { compress, compressFile } from "../../dist/harness/worker/compressor.js";
import { noise, SMALL } from "../data.js";
import { CLI, need, sandbox } from "../sandbox.js";

const GiB = 2 ** 30;

function sparse(box, name) {
  truncateSync(box.write(name, ""), 3 * GiB);
  return box.path(name);
}

test.each([
  ["a file", "old", false, /under 2 GiB, and this one has 3,221,225,472 bytes; an outside program has no such limit$/],
  ["a folder", "old/f", true, /under 2 GiB.*with --as-tar$/],
])("a contender that loads its inputs is unavailable on %s of 3 GiB", async (_, name, folder, message) => {
  const box = sandbox();
  sparse(box, name);
  const old = { path: box.path("old"), bytes: 3 * GiB, sha256: "", folder };
  const source = { runtime: "javascript", shipped: "gzip" };
  await expect(runtimeOf(source).open({ source, params: {}, phase: "encode", old, next: old })).rejects.toThrow(
    expect.objectContaining({ name: "LimitError", message: expect.stringMatching(message) }),
  );
});

test("encode names its limit", async () => {
  const box = sandbox(SMALL);
  await expect(encodeFile(sparse(box, "big"), box.path("new"), box.path("patch"))).rejects.toThrow("under 2 GiB");
});

test("a command that deletes or changes its input cannot harm the user's files", async (context) => {
  need(context, "sh");
  const command = (name, script) => ({ name, encode: ["sh", "-c", script], decode: ["cp", "{patch}", "{out}"] });
  const commands = [command("moves", "mv {new} {patch}"), command("writes", "echo >>{old}; cp {new} {patch}")];
  const box = sandbox({ ...SMALL, "c.json": { commands, algorithms: ["moves", "writes"], sizesOnly: true } });
  const { cells } = await run({ files: [box.path("old"), box.path("new")], config: box.path("c.json") });
  expect(cells.map(({ message }) => message)).toEqual([
    "encode: it changed its input {new}: the file is gone",
    "encode: it changed its input {old}",
  ]);
  expect([box.read("old"), box.read("new")]).toEqual([SMALL.old, SMALL.new].map((bytes) => Buffer.from(bytes)));
});

test.each(["brotli", "gzip", "none"])("a file has the same size after %s as a stream and in memory", async (name) => {
  const bytes = noise(3e6).map((byte) => byte & 3);
  const compressor = { name, level: 2 };
  expect(await compressFile(sandbox().write("f", bytes), compressor)).toBe(compress(bytes, compressor).length);
});

test.for(["rdiff", "zstd:level=1"])("a full disk stops a run of %s with the cause", (algorithm, context) => {
  need(context, "rdiff", "zstd", "unshare");
  const box = sandbox({ old: noise(1000), new: noise(3e6), "small/x": "" });
  const inSmallDisk = (script, ...args) =>
    box.exec("unshare", ["-rm", "sh", "-c", `mount -t tmpfs -o size=1m none small && ${script}`, ...args]).toString();
  try {
    inSmallDisk("true");
  } catch {
    context.skip("this machine does not let a test mount a small disk");
  }
  const script = `TMPDIR=small "$0" "$1" run old new --sizes-only -a ${algorithm} 2>&1; echo "exit $?"`;
  expect(inSmallDisk(script, process.execPath, CLI)).toMatch(/the disk is full: .*set TMPDIR.*\nexit 2/);
});

test("the time left comes from each pass's finished steps", () => {
  const lines = [];
  const step = (pass) => ({ pass, benchmark: { inputBytes: 0, config: { label: "a" }, pair: { name: "p" } } });
  const progress = new Progress({ progress: (line) => lines.push(line) }, ["size", "time", "size", "time"].map(step));
  const start = performance.now();
  progress.finish(step("size"), start + 2000);
  progress.finish(step("time"), start + 12_000);
  expect(lines).toEqual(["Step 1 of 4: size of a on p", "Step 2 of 4, about 12 s left: time of a on p"]);
});
